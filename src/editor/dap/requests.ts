// The requests of the Debug Adapter Protocol that mixlab answers: the form of each one's arguments, and who answers it.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as v from 'valibot';
import { InputError } from '../../core/errors.ts';
import { blamedAddress } from '../../core/report.ts';
import { addressesOfLine, programWithLines } from '../../debug/locations.ts';
import { unlessRefused } from '../../debug/names.ts';
import type { Wish } from './breakpoints.ts';
import { type Handler, handler } from './channel.ts';
import { disassemble } from './disassembly.ts';
import { inLaunchTerms } from './launch.ts';
import { addressOf, readMemory, referenceTo, writeMemory } from './memory.ts';
import { completionsFor, explanationIn, nameOnLine, translationIn, typedAsInput } from './repl.ts';
import type { Session } from './session.ts';
import { CLIENT, SOURCE } from './sources.ts';

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsGotoTargetsRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsEvaluateForHovers: true,
  supportsValueFormattingOptions: true,
  supportsCompletionsRequest: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
  supportsExceptionInfoRequest: true,
  supportsLoadedSourcesRequest: true,
  exceptionBreakpointFilters: [
    { filter: 'halt', label: 'Halt', description: 'Stop after the program halts, to look around or go back.' },
  ],
};

type Handlers = Record<string, Handler>;

const text = v.string();
const integer = v.pipe(v.number(), v.safeInteger());
const natural = v.pipe(integer, v.minValue(0));
const format = v.optional(v.object({ hex: v.optional(v.boolean(), false) }), {});
const conditions = { condition: v.optional(text), hitCondition: v.optional(text) };
const listOf = <T extends v.ObjectEntries>(
  entries: T,
): v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<T, undefined>>[]> => v.array(v.object(entries));

function lifeRequests(session: Session): Handlers {
  const { channel } = session;
  return {
    initialize: handler(CLIENT, (client) => {
      session.client = client;
      channel.afterResponse(() => channel.event('initialized'));
      return CAPABILITIES;
    }),
    launch: (attributes) => session.launch(attributes ?? {}),
    attach() {
      throw new InputError('there is no running machine to attach to; make the request "launch"');
    },
    restart: handler(v.object({ arguments: v.optional(v.unknown()) }), (args) => session.launch(args.arguments)),
    configurationDone: () => session.configurationDone(),
    async terminate() {
      await session.end();
      channel.afterResponse(() => channel.event('terminated'));
    },
    async disconnect() {
      await session.end();
      channel.afterResponse(() => channel.hangUp());
    },
    threads: () => ({ threads: session.threads() }),
    loadedSources: () => ({ sources: session.debuggee.sources.all() }),
    source: handler(v.object({ source: v.optional(SOURCE), sourceReference: v.optional(integer) }), (args) => ({
      content: session.debuggee.sources.text(args.source ?? args),
    })),
  };
}

function breakpointRequests(session: Session): Handlers {
  const replace = (list: string, wishes: readonly Wish[]): object => ({
    breakpoints: session.book.replace(list, wishes),
  });
  const lines = listOf({ line: natural, logMessage: v.optional(text), ...conditions });
  const accessType = v.optional(v.picklist(['read', 'write', 'readWrite']), 'write');
  return {
    setBreakpoints: handler(
      v.object({ source: SOURCE, breakpoints: v.optional(lines), lines: v.optional(v.array(natural), []) }),
      ({ source, lines, breakpoints = lines.map((line) => ({ line })) }) =>
        replace(
          `file ${source.sourceReference || source.path}`,
          breakpoints.map((wish) => ({ kind: 'source', source, ...wish })),
        ),
    ),
    setFunctionBreakpoints: handler(v.object({ breakpoints: listOf({ name: text, ...conditions }) }), (args) =>
      replace(
        'function',
        args.breakpoints.map((wish) => ({ kind: 'function', ...wish })),
      ),
    ),
    setInstructionBreakpoints: handler(
      v.object({ breakpoints: listOf({ instructionReference: text, offset: v.optional(integer, 0), ...conditions }) }),
      (args) =>
        replace(
          'instruction',
          args.breakpoints.map((wish) => ({ kind: 'instruction', ...wish })),
        ),
    ),
    setDataBreakpoints: handler(
      v.object({ breakpoints: listOf({ dataId: text, accessType, ...conditions }) }),
      (args) =>
        replace(
          'data',
          args.breakpoints.map((wish) => ({ kind: 'data', ...wish })),
        ),
    ),
    dataBreakpointInfo: handler(
      v.object({
        name: text,
        variablesReference: v.optional(natural),
        bytes: v.optional(v.pipe(integer, v.minValue(1))),
      }),
      ({ name, variablesReference, bytes }) => session.debuggee.inspector.watchable(name, variablesReference, bytes),
    ),
    setExceptionBreakpoints: handler(v.object({ filters: v.optional(v.array(text), []) }), ({ filters }) => {
      session.stopOnHalt = filters.includes('halt');
      return { breakpoints: filters.map((filter) => ({ verified: filter === 'halt' })) };
    }),
  };
}

function moveRequests(session: Session): Handlers {
  const stepping = (step: (byInstruction: boolean) => void): Handler =>
    handler(v.object({ granularity: v.optional(text) }), ({ granularity }) => step(granularity === 'instruction'));
  /** A target's number is its place in this list, from 1. */
  const targets: bigint[] = [];
  return {
    continue() {
      session.debuggee.continue('forward');
      return { allThreadsContinued: true };
    },
    reverseContinue: () => session.debuggee.continue('backward'),
    next: stepping((byInstruction) => session.debuggee.step('over', byInstruction)),
    stepIn: stepping((byInstruction) => session.debuggee.step('in', byInstruction)),
    stepOut: stepping((byInstruction) => session.debuggee.step('out', byInstruction)),
    stepBack: stepping((byInstruction) => session.debuggee.stepBack(byInstruction)),
    pause() {
      const { debuggee, channel } = session;
      channel.afterResponse(() => debuggee.pause());
    },
    gotoTargets: handler(v.object({ source: SOURCE, line: natural }), (args) => {
      const { machine, sources } = session.debuggee;
      const wanted = { file: sources.fileOf(args.source), line: sources.lineIn(args.line) };
      const { line, addresses } = addressesOfLine(programWithLines(machine), wanted);
      return {
        targets: addresses.map((address) => ({
          id: targets.push(address),
          label: `${machine.formatAddress(address)} ${machine.decode(address).text}`,
          line: sources.lineOut(line),
          instructionPointerReference: referenceTo(machine, address),
        })),
      };
    }),
    goto: handler(v.object({ targetId: integer }), ({ targetId }) => {
      const { debuggee } = session;
      const address: bigint | undefined = targets[targetId - 1];
      if (address === undefined) throw new InputError(`there is no target ${targetId}`);
      debuggee.change(() => debuggee.debug.set({ kind: 'pc' }, address));
      debuggee.stay('goto');
    }),
  };
}

/** A change may show anywhere: in other variables, in watches, and through `pc` in the stack. */
function changing<T>(session: Session, action: () => T): T {
  const { channel, client, debuggee } = session;
  const { pc } = debuggee.machine;
  const result = debuggee.change(action);
  if (debuggee.machine.pc !== pc) debuggee.stay('goto');
  else if (client.supportsInvalidatedEvent)
    channel.afterResponse(() => channel.event('invalidated', { areas: ['variables'] }));
  return result;
}

const EVALUATE = v.object({
  frameId: v.optional(integer),
  expression: text,
  context: v.optional(text),
  source: v.optional(SOURCE),
  line: v.optional(natural),
  format,
});

async function evaluate(
  session: Session,
  args: v.InferOutput<typeof EVALUATE>,
): Promise<DebugProtocol.EvaluateResponse['body']> {
  const { debuggee } = session;
  const { machine, sources, inspector } = debuggee;
  const { expression, context, source, line, format } = args;
  const isTyped = context === 'repl';
  if (isTyped && typedAsInput(debuggee, expression)) return { result: '', variablesReference: 0 };
  // A symbol of the program that has this name can be asked for as (explain).
  if (isTyped && expression.trim() === 'explain')
    return { result: await explanationIn(debuggee), variablesReference: 0 };
  const translation = isTyped ? translationIn(debuggee, expression) : undefined;
  if (translation) return { result: translation, variablesReference: 0 };
  const view = inspector.viewOf(args.frameId, isTyped);
  const assignment = isTyped ? inspector.assignmentIn(expression, format.hex, view) : undefined;
  const file = source && unlessRefused(() => sources.fileOf(source));
  const meant = file && line !== undefined ? nameOnLine(machine, expression, file, sources.lineIn(line)) : expression;
  const { value, ...rest } = assignment
    ? changing(session, assignment)
    : inspector.evaluate(meant, format.hex, context === 'hover', view);
  return { result: value, ...rest };
}

function stateRequests(session: Session): Handlers {
  const count = v.optional(natural, 0);
  const memory = { memoryReference: text, offset: v.optional(integer, 0) };
  const assign = (target: string, value: string, hex: boolean, frameId?: number): object => {
    const { inspector } = session.debuggee;
    return changing(session, () => inspector.assign(target, value, hex, inspector.viewOf(frameId)));
  };
  return {
    stackTrace: handler(v.object({ startFrame: count, levels: count }), ({ startFrame, levels }) => {
      const { inspector, level, ending, machine } = session.debuggee;
      const haltedAt = ending?.reason === 'halt' ? blamedAddress(machine, ending) : undefined;
      return inspector.stackTrace(level, haltedAt, startFrame, levels);
    }),
    scopes: handler(v.object({ frameId: integer }), ({ frameId }) => ({
      scopes: session.debuggee.inspector.scopes(frameId),
    })),
    variables: handler(v.object({ variablesReference: integer, start: count, count, format }), (args) => ({
      variables: session.debuggee.inspector.variables(args.variablesReference, args.start, args.count, args.format.hex),
    })),
    setVariable: handler(v.object({ variablesReference: integer, name: text, value: text, format }), (args) =>
      assign(session.debuggee.inspector.targetOf(args.variablesReference, args.name), args.value, args.format.hex),
    ),
    setExpression: handler(v.object({ expression: text, value: text, format, frameId: v.optional(integer) }), (args) =>
      assign(args.expression, args.value, args.format.hex, args.frameId),
    ),
    evaluate: handler(EVALUATE, (args) => evaluate(session, args)),
    completions: handler(v.object({ text, column: natural }), (args) => {
      const { machine, running } = session.debuggee;
      const typed = args.text.slice(0, args.column - Number(session.client.columnsStartAt1));
      // While the program runs, the console takes its input.
      return { targets: running || typed.startsWith('>') ? [] : completionsFor(machine, typed) };
    }),
    exceptionInfo() {
      const { ending } = session.debuggee;
      if (!ending) throw new InputError('the program is not stopped at a fault');
      return { exceptionId: ending.reason, description: inLaunchTerms(ending.message), breakMode: 'always' };
    },
    readMemory: handler(v.object({ ...memory, count: natural }), (args) =>
      readMemory(session.debuggee.machine, args.memoryReference, args.offset, args.count),
    ),
    writeMemory: handler(v.object({ ...memory, data: text }), ({ memoryReference, offset, data }) => ({
      bytesWritten: changing(session, () => writeMemory(session.debuggee.debug, memoryReference, offset, data)),
    })),
    disassemble: handler(
      v.object({ ...memory, instructionOffset: v.optional(integer, 0), instructionCount: natural }),
      ({ memoryReference, offset, instructionOffset, instructionCount }) => {
        const { machine, sources } = session.debuggee;
        const base = addressOf(machine, memoryReference) + BigInt(offset);
        return { instructions: disassemble(machine, sources, base, instructionOffset, instructionCount) };
      },
    ),
  };
}

export function requestsOf(session: Session): Handlers {
  return {
    ...lifeRequests(session),
    ...breakpointRequests(session),
    ...moveRequests(session),
    ...stateRequests(session),
  };
}

// The devices of system mode, and the passing of time. Time is oops, never the host's clock, and a key comes a fixed
// time after it is asked for, so that a run depends on nothing but the bytes of its input.
import type { Host } from '../../../core/host.ts';
import { Refusal } from '../cpu/refusal.ts';
import { globalSlot } from '../cpu/registers.ts';
import { rF, rI, rQ } from '../cpu/specials.ts';
import { DEVICES, KERNEL, Request } from './map.ts';
import { END_OF_INPUT, NEVER, NO_KEY, type SystemState, waitOf } from './state.ts';

/** An octa each, from `DEVICES` up. */
const REGISTERS = ['power', 'clock', 'timer', 'keyboard', 'screen', 'errors', 'control'] as const;
/** In oops: how long the console takes over a byte. */
const CONSOLE_DELAY = 100;
const WAKING = Request.interval | Request.timer | Request.keyboard | Request.screen;

const registerAt = (address: bigint): (typeof REGISTERS)[number] | undefined =>
  REGISTERS[Number((address - DEVICES) >> 3n)];

export class Devices {
  private readonly state: SystemState;
  private readonly host: Host;
  private readonly byte = new Uint8Array(1);

  constructor(state: SystemState, host: Host) {
    this.state = state;
    this.host = host;
  }

  /** What a load would give, without its effects. */
  peek(address: bigint): bigint {
    const { state } = this;
    switch (registerAt(address)) {
      case 'clock':
        return BigInt(state.oops + state.slept);
      case 'timer':
        return state.timerPeriod;
      case 'keyboard':
        return BigInt.asUintN(64, BigInt(state.key));
      case 'screen':
      case 'errors':
        return BigInt(state.screenDue === NEVER);
      case 'control':
        return BigInt(state.screenInterrupts);
      default:
        return 0n;
    }
  }

  load(address: bigint): bigint {
    const value = this.peek(address);
    const register = registerAt(address);
    if (!register) this.fail(address);
    else if (register === 'clock') this.state.contacts++;
    else if (register === 'keyboard') this.state.key = NO_KEY;
    return value;
  }

  store(address: bigint, value: bigint): void {
    const { state } = this;
    const register = registerAt(address);
    switch (register) {
      case 'power':
        state.ended = 'halted';
        state.status = Number(value & 0xffn);
        break;
      case 'timer':
        state.timerPeriod = value;
        state.timerDue = state.oops + waitOf(value);
        break;
      case 'keyboard':
        if (state.key === NO_KEY && state.keyDue === NEVER) state.keyDue = state.oops + CONSOLE_DELAY;
        break;
      case 'screen':
      case 'errors':
        this.byte[0] = Number(value & 0xffn);
        this.host.output(this.byte, register === 'screen' ? 'stdout' : 'stderr');
        state.screenDue = state.oops + CONSOLE_DELAY;
        state.contacts++;
        break;
      case 'control':
        state.screenInterrupts = (value & 1n) === 1n;
        break;
      case 'clock':
        break;
      default:
        this.fail(address);
    }
    state.reschedule();
  }

  /** For an access that no device answers. */
  fail(address: bigint): void {
    this.state.setGlobal(rF, address - KERNEL);
    this.state.request(Request.nonexistentMemory);
  }

  /** Comes before an instruction. @throws Refusal when a key is due and has yet to be typed. */
  deliverKey(): void {
    const { state, host } = this;
    if (state.oops < state.keyDue) return;
    const bytes = host.input(state.inputPosition);
    if (!bytes) throw new Refusal('input', 'waiting for input');
    state.key = bytes[0] ?? END_OF_INPUT;
    if (bytes.length > 0) state.inputPosition++;
    host.release?.(state.inputPosition);
    state.keyDue = NEVER;
    this.interrupt(Request.keyboard);
    state.reschedule();
  }

  /** Comes after an instruction, when something may be due. */
  tick(): void {
    const { state } = this;
    const now = state.oops;
    if (now >= state.intervalDue) {
      state.intervalDue = NEVER;
      this.interrupt(Request.interval);
    }
    if (now >= state.timerDue) {
      const period = Number(state.timerPeriod);
      state.timerDue = now + period - ((now - state.timerDue) % period);
      this.interrupt(Request.timer);
    }
    if (now >= state.screenDue) {
      state.screenDue = NEVER;
      if (state.screenInterrupts) this.interrupt(Request.screen);
    }
    state.reschedule();
  }

  /** The oops at which an interrupt is next requested. */
  get nextRequest(): number {
    const { intervalDue, timerDue, keyDue, screenDue, screenInterrupts } = this.state;
    return Math.min(intervalDue, timerDue, keyDue, screenInterrupts ? screenDue : NEVER);
  }

  /** SYNC 4: lets time pass until there is a request, masked or not. @throws Refusal if none can come. */
  sleep(): void {
    const { state } = this;
    if (state.global(rQ) & WAKING) return;
    if (this.nextRequest === NEVER) {
      throw new Refusal('stuck', 'SYNC 4 would sleep for ever: rI and the timer are off, and no key is asked for');
    }
    const time = Math.max(this.nextRequest - state.oops, 0);
    state.slept += time;
    state.registers.write(globalSlot(rI), state.registers.read(globalSlot(rI)) - BigInt(time));
    state.intervalDue -= time;
    state.timerDue -= time;
    state.keyDue -= time;
    state.screenDue -= time;
    state.reschedule();
  }

  private interrupt(bit: bigint): void {
    this.state.request(bit);
    this.state.contacts++;
  }
}

// The help texts of `mmix`.

/** The options that may also be given at the prompt. */
export const TRACING_HELP = `Options, each an argument of its own (N is decimal, X is hexadecimal):
  -tN     trace the first N runs of every instruction
  -eX     trace instructions that raise an exception whose event bit is in X (any, without X)
  -r      trace what the register stack moves to and from memory
  -lN     put source lines in the trace, with up to N lines in between (3, without N)
  -s      give the counts after every traced instruction, and at the end
  -P      at the end, tell how often each instruction ran
  -LN     the same with source lines, as in -l
  -v      all of the above
  -q      none of the above
  -i      ask for commands before the program starts
  -I      ask for commands when the program stops
`;

export const USAGE = `Usage: mmix <options> progfile command line-args...
${TRACING_HELP}  -cN     keep N local registers in the ring: a power of 2, at least 256
  -fFILE  let the program read FILE as StdIn
  -DFILE  write the loaded memory to FILE, and do not run
  -bN     accepted and not needed: source lines may have any length
Example: mmix -s hello.mmo Ada
`;

export const COMMAND_HELP = `Commands (N is decimal, X is hexadecimal):
  n, or an empty line   run one instruction and trace it
  c                     run to the next breakpoint or the end
  s                     give the counts so far
  q                     quit
  $N  rA ... rZZ        show a general or special register
  lN  gN                show a slot of the ring of local registers, or a global register
  MX                    show the octa at address X
  +N                    go on to the next N registers or octas
    Each of those may end in a format, which then stays: ! decimal, # hexadecimal, . floating, " bytes.
    Or it may end in =VALUE, to set it: 12, #c, 1.5e3 or "text",#a,0.
  @X                    make X the address of the next instruction
  bX  brX  bwX  bxX     break on reading, writing or running the tetra at X (letters combine; none clears)
  tX  uX                trace the instruction at X every time; stop doing so
  B                     list breakpoints and tracepoints
  T  D  P  S            take addresses as offsets into the text, data, pool or stack segment
  iFILE                 take commands from FILE
  -OPTION               apply an option; -? lists them
`;

// Why an instruction cannot run. Each is thrown before the instruction has changed anything.

/** What the book leaves undefined. The message continues a sentence that starts with the instruction. */
export class Fault extends Error {}

/** The instruction needs input that has not come yet. */
export class AwaitingInput extends Error {}

/** The devices hold more than the run may keep in memory. */
export class OutOfMemory extends Error {}

// The one kind of exception that is the user's to mend. Front ends print its message; anything else is a bug.

/** A file, setting or argument that cannot be used. The message gives the place and the cause. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A fault that the user can mend. The command prints it without a stack, and exits with 2. */
export class UserError extends Error {
  override name = 'UserError';
}

/** What went wrong, in one line, without the system call and path that Node appends. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message.split('\n', 1)[0]!;
}

/** Something that the user can put right. It is shown as its message alone. */
export class Failure extends Error {
  readonly exitCode: number = 1;
}

/** The call itself was wrong. */
export class UsageError extends Failure {
  override readonly exitCode = 2;
}

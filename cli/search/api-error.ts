import { Failure } from "../failure.ts";

/** What crosses from a worker thread, which loses an error's class. */
export interface ApiProblem {
  status: number;
  type: string;
  reason: string;
}

export class ApiError extends Failure {
  override readonly exitCode = 2;
  readonly problem: ApiProblem;

  constructor(status: number, type: string, reason: string) {
    super(reason);
    this.problem = { status, type, reason };
  }
}

export const badArgument = (reason: string): ApiError => new ApiError(400, "illegal_argument_exception", reason);

export const tooLarge = (reason: string): ApiError => new ApiError(413, "illegal_argument_exception", reason);

export const tooBusy = (reason: string): ApiError => new ApiError(429, "es_rejected_execution_exception", reason);

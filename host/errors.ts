/** Every failure that wakefd reports. `code` is an errno name such as `"ENOENT"`, or an `"ERR_..."` name. */
export class WakefdError extends Error {
  override readonly name: string = "WakefdError";
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

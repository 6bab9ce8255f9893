type Issue = { message: string; path?: readonly (PropertyKey | { key: PropertyKey })[] };
type Outcome<TValue> = { value: TValue; issues?: undefined } | { issues: readonly Issue[] };

/** A synchronous Standard Schema, such as any arktype type. */
export type Schema<TValue = unknown> = {
  '~standard': {
    validate: (value: unknown) => Outcome<TValue> | Promise<Outcome<TValue>>;
    types?: { output: TValue };
  };
};

export type Infer<TSchema extends Schema> = NonNullable<TSchema['~standard']['types']>['output'];

export type Checked<TValue> =
  { isValid: true; value: TValue } | { isValid: false; problem: string };

export function check<TValue>(schema: Schema<TValue>, value: unknown): Checked<TValue> {
  const outcome = schema['~standard'].validate(value);
  if (outcome instanceof Promise) throw new TypeError('Asynchronous schemas are not supported.');
  if (!outcome.issues) return { isValid: true, value: outcome.value };
  return { isValid: false, problem: outcome.issues.map(describeIssue).join('; ') };
}

/** Returns the value, or throws an error that names `subject` and what is wrong with it. */
export function parse<TValue>(schema: Schema<TValue>, value: unknown, subject: string): TValue {
  const checked = check(schema, value);
  if (!checked.isValid) throw new TypeError(`Invalid ${subject}: ${checked.problem}`);
  return checked.value;
}

function describeIssue({ message, path = [] }: Issue) {
  const where = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
  return message.startsWith(where) ? message : `${where} ${message}`;
}

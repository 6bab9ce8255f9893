import { parse, type Infer, type Schema } from './schema.js';

export type Action<TContext, TSchema extends Schema, TOutput> = {
  description: string;
  /** A query changes nothing. */
  kind: 'query' | 'mutation';
  /** A mutation that only adds, and so replaces and removes nothing. */
  isAdditive?: boolean;
  usesNetwork?: boolean;
  input: TSchema;
  run: (context: TContext, input: Infer<TSchema>) => TOutput;
};

type AnyAction<TContext> = Omit<Action<TContext, Schema, unknown>, 'run'> & {
  run: (context: TContext, input: never) => unknown;
};

/** The actions as plain functions. Each checks its input before it runs. */
export type BoundActions<TActions extends Record<string, AnyAction<never>>> = {
  [TName in keyof TActions]: (
    input: Infer<TActions[TName]['input']>,
  ) => Promise<Awaited<ReturnType<TActions[TName]['run']>>>;
};

/** Describes an action once, for every way into the app. */
export function defineAction<TContext, TSchema extends Schema, TOutput>(
  action: Action<TContext, TSchema, TOutput>,
) {
  return action;
}

export function bindActions<TContext, TActions extends Record<string, AnyAction<TContext>>>(
  actions: TActions,
  context: TContext,
) {
  const bound = Object.entries(actions).map(([name, { input: schema, run }]) => [
    name,
    async (input: unknown) => run(context, parse(schema, input, `input for ${name}`) as never),
  ]);
  return Object.fromEntries(bound) as BoundActions<TActions>;
}

// Every property test draws from one fixed seed. SEED=n tries another.
import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1009) });

import '../packages/runtime/src/worker/main.ts';

import '../packages/runtime/src/threads/debugger.ts';
import '../packages/runtime/src/worker/main.ts';

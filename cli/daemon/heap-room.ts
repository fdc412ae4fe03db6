// Bodies lie outside V8's heap, yet count towards the limit at which it collects the whole heap. V8 leaves a small,
// steady heap only 24 MiB up to that limit, which writes at full speed use up ten times a second.
import { constants, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { z } from 'zod';

const ROOM_BYTES = 48 * 2 ** 20;
/** From here on V8 leaves enough room by itself. */
const LARGE_HEAP_BYTES = 256 * 2 ** 20;
const AS_V8_SEES_FIT = 0;

const fullCollection = z.object({
  detail: z.object({ kind: z.literal(constants.NODE_PERFORMANCE_GC_MAJOR) }),
});

/** From now on, lets the heap grow by a fixed amount between full collections. It affects the whole process. */
export function keepRoomInHeap(): void {
  new PerformanceObserver((list) => {
    if (!list.getEntries().some((entry) => fullCollection.safeParse(entry).success)) return;
    const liveBytes = getHeapStatistics().used_heap_size;
    const percent = liveBytes < LARGE_HEAP_BYTES ? Math.ceil((100 * ROOM_BYTES) / liveBytes) : AS_V8_SEES_FIT;
    setFlagsFromString(`--heap-growing-percent=${percent}`);
  }).observe({ entryTypes: ['gc'] });
}

import { useRef, useState } from 'preact/hooks';
import type { Feed, Stats } from '../../../control/wire.ts';
import { Timeline } from '../requests/timeline.ts';
import { callApi, explainFailure } from '../shared/api.ts';
import { usePolling } from '../shared/polling.ts';

const INTERVAL_MS: number = 400;

export interface Live {
  timeline: Timeline;
  stats: Stats;
  /** Changes when the server has restarted. */
  run: string;
}

/** Follows the server's events. After a restart, or a change of masking, it reads them again from the start. */
export function useFeed(reveal: boolean, version: number): { live?: Live; failure?: string } {
  const [live, setLive] = useState<Live>();
  const [failure, setFailure] = useState<string>();
  const place = useRef<{ run: string; last: number; reveal: boolean; timeline: Timeline } | undefined>(
    undefined,
  );
  const read = async (): Promise<void> => {
    const known = place.current?.reveal === reveal ? place.current : undefined;
    const { run, last, events, stats } = await callApi<Feed>(
      `feed?after=${known?.last ?? 0}&reveal=${reveal}`,
    );
    if (known && known.run !== run) {
      place.current = undefined;
      return read();
    }
    const timeline = known?.timeline ?? new Timeline();
    timeline.add(events);
    place.current = { run, last, reveal, timeline };
    setLive({ timeline, stats, run });
    setFailure(undefined);
  };
  usePolling(
    () => read().catch((error) => setFailure(explainFailure(error))),
    INTERVAL_MS,
    `${reveal} ${version}`,
  );
  return { live, failure };
}

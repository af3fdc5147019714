import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { EntriesView } from '../entries/view.tsx';
import { RequestsView } from '../requests/view.tsx';
import { callApi, explainFailure } from '../shared/api.ts';
import { type Session, SessionContext } from '../shared/session.ts';
import { ClockControl, PurgeControl } from './controls.tsx';
import { useFeed } from './feed.ts';
import { NotesView } from './notes.tsx';
import { Summary } from './summary.tsx';
import { focusTab, Panel, type Tab, Tabs } from './tabs.tsx';

/** Posts actions, and holds what came of the last one for long enough to read it. */
function useActions(): Pick<Session, 'act' | 'version'> & { message: string } {
  const [{ version, message }, setResult] = useState({ version: 0, message: '' });
  useEffect(() => {
    const timer = setTimeout(() => setResult({ version, message: '' }), 3000 + 60 * message.length);
    return (): void => clearTimeout(timer);
  }, [version]);
  async function act<Result>(
    path: string,
    body: object,
    describe: (result: Result) => string,
  ): Promise<void> {
    const text = await callApi<Result>(path, body).then(describe, explainFailure);
    setResult((before) => ({ version: before.version + 1, message: text }));
  }
  return { act, version, message };
}

export function App(): VNode {
  const [tab, setTab] = useState<Tab>('Requests');
  const [search, setSearch] = useState('');
  const [reveal, setReveal] = useState(false);
  const { act, version, message } = useActions();
  const { live, failure } = useFeed(reveal, version);
  const findEntries = (text: string): void => {
    setSearch(text);
    setTab('Entries');
    focusTab('Entries');
  };
  return (
    <SessionContext.Provider value={{ reveal, version, act, findEntries }}>
      <header class="top">
        <h1>localpop</h1>
        <span class="legend">
          <span data-tone={failure ? 'error' : 'hit'}>{location.host}</span>
        </span>
        {live && <Summary stats={live.stats} />}
      </header>
      {failure && (
        <p class="failure" role="alert">
          {failure} This page keeps trying.
        </p>
      )}
      {live && (
        <main key={live.run}>
          <div class="controls">
            <ClockControl stats={live.stats} />
            <PurgeControl />
          </div>
          <div class="tab-bar">
            <Tabs
              current={tab}
              counts={{
                Requests: live.stats.requests,
                Entries: live.stats.entries,
                Notes: live.timeline.notes.length,
              }}
              onChange={setTab}
            />
            <label title="Authorization and cookie values are masked until you ask">
              <input type="checkbox" checked={reveal} onChange={() => setReveal(!reveal)} />
              Reveal credentials
            </label>
          </div>
          <Panel tab="Requests" current={tab}>
            <RequestsView timeline={live.timeline} />
          </Panel>
          <Panel tab="Entries" current={tab}>
            {/* Gone while hidden, so that the server is not asked to list entries for nobody. */}
            {tab === 'Entries' && (
              <EntriesView shielded={live.stats.shielded} search={search} onSearch={setSearch} />
            )}
          </Panel>
          <Panel tab="Notes" current={tab}>
            <NotesView notes={live.timeline.notes} />
          </Panel>
        </main>
      )}
      <output class="toast">{message}</output>
    </SessionContext.Provider>
  );
}

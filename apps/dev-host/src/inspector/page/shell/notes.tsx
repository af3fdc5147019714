import type { EventOf } from '@localpop/core';
import type { VNode } from 'preact';
import { Empty } from '../shared/parts.tsx';

export function NotesView({ notes }: { notes: readonly EventOf<'note'>[] }): VNode {
  if (notes.length === 0) {
    return (
      <Empty title="No portability notes">
        <p>
          A note appears when the app relies on something that works here and is known to differ on Fastly.
        </p>
      </Empty>
    );
  }
  return (
    <div class="detail notes">
      <p class="muted">The app relies on these, and they differ on Fastly. Each cause is listed once.</p>
      {notes.map(({ id, code, where, message, remedy }) => (
        <article key={id} class="card verdict" data-tone="note">
          <p class="subject">
            <code>{where ? `${code} · ${where}` : code}</code>
          </p>
          <h3>{message}</h3>
          <p>{remedy}</p>
        </article>
      ))}
    </div>
  );
}

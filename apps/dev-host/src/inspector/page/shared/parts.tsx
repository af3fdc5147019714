/** Small pieces that several views use. */
import type { BodyPreview, HeaderList } from '@localpop/core';
import type { ComponentChildren, VNode } from 'preact';
import { bytes, count } from './format.ts';
import { useSession } from './session.ts';

type Parent<Props = object> = Props & { children: ComponentChildren };

/** `tone` names a colour in the style sheet; the label says the same in words. */
export function Badge({ tone, children }: Parent<{ tone: string }>): VNode {
  return (
    <span class="badge" data-tone={tone}>
      {children}
    </span>
  );
}

export function Empty({ title, children }: Parent<{ title: string }>): VNode {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function SearchField(props: {
  label: string;
  hint: string;
  value: string;
  onChange(text: string): void;
}): VNode {
  return (
    <input
      type="search"
      aria-label={props.label}
      placeholder={props.hint}
      value={props.value}
      onInput={({ currentTarget }) => props.onChange(currentTarget.value)}
    />
  );
}

/** A row of a `<dl class="facts">`. */
export function Fact({ name, children }: Parent<{ name: string }>): VNode {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

export function Source({ text }: { text: string | undefined }): VNode | null {
  return text ? (
    <span class="muted">
      {' · '}
      <code>{text}</code>
    </span>
  ) : null;
}

export function SurrogateKeys({ keys }: { keys: readonly string[] | undefined }): VNode | null {
  const { findEntries } = useSession();
  if (!keys?.length) return null;
  return (
    <Fact name="Surrogate keys">
      {keys.map((key) => (
        <button
          key={key}
          type="button"
          class="chip"
          title={`Find the entries with ${key}`}
          onClick={() => findEntries(key)}
        >
          {/^[\dA-F]{64}$/.test(key) ? `${key.slice(0, 8)}…` : key}
        </button>
      ))}
    </Fact>
  );
}

export function HeaderTable(props: { title: string; headers: HeaderList; open?: boolean }): VNode {
  return (
    <details open={props.open}>
      <summary>{count(props.headers.length, props.title)}</summary>
      <dl class="facts headers">
        {props.headers.map(([name, value], index) => (
          <Fact key={index} name={name}>
            {value}
          </Fact>
        ))}
      </dl>
    </details>
  );
}

/** `marked` is a range of the text to highlight. */
export function BodyText(props: { title: string; body: BodyPreview; marked?: [number, number] }): VNode {
  const { text, size, truncated } = props.body;
  const [start, end] = props.marked ?? [0, 0];
  return (
    <figure class="body">
      <figcaption>
        {props.title}{' '}
        <span class="muted">{`${bytes(size)}${text && truncated ? ', the start of it' : ''}`}</span>
      </figcaption>
      {text ? (
        <pre>
          {text.slice(0, start)}
          {end > start && <mark>{text.slice(start, end)}</mark>}
          {text.slice(end)}
        </pre>
      ) : (
        <p class="muted">{size === 0 ? 'Empty.' : 'Not text: binary or compressed.'}</p>
      )}
    </figure>
  );
}

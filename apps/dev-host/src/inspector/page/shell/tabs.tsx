import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { number } from '../shared/format.ts';

export type Tab = 'Requests' | 'Entries' | 'Notes';

const TABS: readonly Tab[] = ['Requests', 'Entries', 'Notes'];

interface Props {
  current: Tab;
  counts: Record<Tab, number>;
  onChange(tab: Tab): void;
}

function isTyping({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  const inField = target instanceof Element && target.matches('select, input:not([type=checkbox])');
  return inField || ctrlKey || metaKey || altKey;
}

export function focusTab(tab: Tab): void {
  document.getElementById(`tab-${tab}`)?.focus();
}

/** Also owns the page's shortcuts: 1, 2 and 3 for the tabs, and / for the search field. */
export function Tabs({ current, counts, onChange }: Props): VNode {
  const open = (tab: Tab | undefined): void => {
    if (!tab) return;
    onChange(tab);
    focusTab(tab);
  };
  useEffect(() => {
    const onShortcut = (event: KeyboardEvent): void => {
      if (isTyping(event)) return;
      open(TABS[Number(event.key) - 1]);
      if (event.key !== '/') return;
      event.preventDefault();
      document.querySelector<HTMLElement>('[role=tabpanel]:not([hidden]) [type=search]')?.focus();
    };
    document.addEventListener('keydown', onShortcut);
    return (): void => document.removeEventListener('keydown', onShortcut);
  }, []);
  const onArrow = ({ key }: KeyboardEvent): void => {
    const step = Number(key === 'ArrowRight') - Number(key === 'ArrowLeft');
    if (step !== 0) open(TABS.at((TABS.indexOf(current) + step) % TABS.length));
  };
  return (
    <div class="tabs" role="tablist" onKeyDown={onArrow}>
      {TABS.map((tab) => (
        <button
          key={tab}
          id={`tab-${tab}`}
          type="button"
          role="tab"
          aria-selected={tab === current}
          aria-controls={`panel-${tab}`}
          tabIndex={tab === current ? 0 : -1}
          onClick={() => onChange(tab)}
        >
          {tab}{' '}
          <span class="count" data-tone={tab === 'Notes' && counts.Notes > 0 ? 'note' : undefined}>
            {number(counts[tab])}
          </span>
        </button>
      ))}
    </div>
  );
}

export function Panel({
  tab,
  current,
  children,
}: {
  tab: Tab;
  current: Tab;
  children: ComponentChildren;
}): VNode {
  return (
    <div id={`panel-${tab}`} role="tabpanel" aria-labelledby={`tab-${tab}`} hidden={tab !== current}>
      {children}
    </div>
  );
}

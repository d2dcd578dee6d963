// Withdrawing an item from a trial, and restoring it.
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form, modal } from '../lib/forms.js';

/** A button that opens a dialog: to withdraw the item, or to restore one that is withdrawn.
 * @param {number | string} trialId
 * @param {{item: number, withdrawn?: string | null, flag?: string | null}} row A flag is offered
 *   as the reason.
 * @param {() => unknown} onChange
 * @param {AbortSignal} [signal] */
export function withdrawButton(trialId, { item, withdrawn, flag }, onChange, signal) {
  const action = withdrawn ? 'Restore' : 'Withdraw';
  async function ask() {
    const path = `/trials/${trialId}/withdrawals/${item}`;
    const reason = h('input', { required: true, maxlength: 200, value: flag?.slice(0, 200) });
    const submit = async () => {
      await (withdrawn ? api('DELETE', path) : api('PUT', path, { reason: reason.value }));
      close('done');
    };
    const effect = withdrawn
      ? 'It counts in the reports again, and returns to those who can still answer it.'
      : 'It leaves the scorers’ lists and the reports. Its answers are kept, and you can restore it.';
    const { close, closed } = modal(
      { title: `${action} item ${item}?`, signal },
      form(
        action,
        submit,
        h('p', {}, effect),
        !withdrawn && field('Reason', reason, 'Reports count withdrawn items by their reason.'),
      ),
    );
    if (await closed) await onChange();
  }
  return h(
    'button',
    { type: 'button', 'aria-label': `${action} item ${item}`, onclick: ask },
    action,
  );
}

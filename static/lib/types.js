// The API's objects, as schema/openapi.json describes them, and what a screen is given.
// Times are seconds from a recording's first sample.

/** @typedef {object} ScreenContext The second argument of a screen's `show(root, context)`.
 * @property {Record<string, number>} params The named parts of the route.
 * @property {URLSearchParams} query
 * @property {User} user
 * @property {AbortSignal} signal Aborts when the user leaves the screen. */

/** @typedef {'admin' | 'analyst' | 'scorer' | 'worker'} Role */
/** @typedef {{id: number, username: string, role: Role}} User */
/** @typedef {{id: number, name: string, created_at: string, token?: string}} Token */

/** @typedef {object} Dataset
 * @property {number} id
 * @property {string} name
 * @property {number} recordings
 * @property {number} duration
 * @property {boolean} simulated */

/** @typedef {object} RecordingSummary
 * @property {number} id
 * @property {string | null} name Null for a reader who must stay blind to it.
 * @property {number} duration
 * @property {boolean} simulated
 * @property {boolean} [done] In a trial, for its scorer.
 * @property {number | null} [reading_ms] In a trial: as last sent with "done".
 * @property {number} [marks] In a trial: the scorer's own. */

/** @typedef {object} Channel
 * @property {string} label
 * @property {string | null} electrode
 * @property {string | null} reference
 * @property {boolean} referential
 * @property {'eeg' | 'ecg' | 'eog' | 'emg' | 'other'} kind
 * @property {number} rate
 * @property {string} unit
 * @property {boolean} dummy
 * @property {string} stored_label
 * @property {string} stored_unit
 * @property {string} assumed_unit What the file's numbers are read as.
 * @property {boolean} inverted
 * @property {boolean} bad
 * @property {number[] | null} position On the unit sphere: right, front, up. */

/** @typedef {{start: number, duration: number}} Span */

/** @typedef {object} Recording
 * @property {number} id
 * @property {string | null} name
 * @property {number} duration Gaps included.
 * @property {string} format
 * @property {number} version Of its latest correction.
 * @property {boolean} simulated
 * @property {number | null} age_months
 * @property {string | null} state
 * @property {Channel[]} channels
 * @property {Span[]} gaps
 * @property {string[]} warnings */

/** @typedef {{start: number, duration: number | null, text: string}} RecordingEvent */

/** @typedef {object} Components
 * @property {string[]} channels
 * @property {number[]} indices
 * @property {number} rate
 * @property {number} start
 * @property {Float32Array[]} components
 * @property {number[][]} unmixing
 * @property {number[][]} mixing
 * @property {number[]} variance_shares
 * @property {boolean} converged
 * @property {'all_pairs' | 'neighbours'} estimator
 * @property {'cpu' | 'opencl'} backend
 * @property {number} compute_ms
 * @property {string[]} notes */

/** @typedef {{done: number, total: number}} Progress */
/** @typedef {'annotate' | 'classify' | 'annotate_classify' | 'classify_recording'} Mode */
/** @typedef {{name: string, colour: string, key: string}} ClassStyle */
/** @typedef {Progress & {id: number, name: string, kind: ScorerKind, left: boolean,
 *   deactivated: boolean, adjudicator: boolean}} TrialScorer */
/** @typedef {'human' | 'simulated' | 'imported' | 'machine'} ScorerKind */

/** @typedef {object} Trial The optional fields are for administrators and analysts.
 * @property {number} id
 * @property {string} name
 * @property {Mode} mode
 * @property {'draft' | 'open' | 'closed'} state
 * @property {string} instructions
 * @property {string[]} classes
 * @property {ClassStyle[]} class_styles
 * @property {boolean} simulated
 * @property {Progress | null} progress The caller's own; null where they do not score.
 * @property {'shuffled' | 'by_recording'} order
 * @property {DisplayLimits} display_limits
 * @property {boolean} ask_confidence
 * @property {boolean} ask_criteria
 * @property {boolean} hide_age_and_state
 * @property {number} recordings_version
 * @property {boolean} ordered Its classes are a scale.
 * @property {number | null} gold_id Of a training trial.
 * @property {boolean} archived
 * @property {number} round The latest.
 * @property {number | null} seconds_left Of the caller's work; null until their pace is known.
 * @property {{of: number, recordings: RecordingSummary[], items: Item[]}} [preview] Only on the
 *   stand-in for the trial `of` that a preview scores in.
 * @property {number | null} [readers_per_recording]
 * @property {number} [recordings]
 * @property {boolean} [has_answers]
 * @property {boolean} [unblinded]
 * @property {string[]} [warnings]
 * @property {boolean} [blinded]
 * @property {number[]} [dataset_ids]
 * @property {number | null} [clustering_id]
 * @property {number} [practice_items]
 * @property {number} [flags]
 * @property {number} [repeat_fraction]
 * @property {TrialScorer[]} [scorers] */

/** @typedef {object} DisplayLimits The values on offer. An absent list leaves a setting free.
 * @property {string[]} [montage]
 * @property {number[]} [sensitivity]
 * @property {number[]} [seconds]
 * @property {(number | null)[]} [lff]
 * @property {(number | null)[]} [hff]
 * @property {(number | null)[]} [notch]
 * @property {boolean} [split_view] */

/** @typedef {object} Display
 * @property {number} [seconds]
 * @property {number | null} [lff]
 * @property {number | null} [hff]
 * @property {number | null} [notch]
 * @property {number} [sensitivity]
 * @property {boolean} [ica_used] */

/** @typedef {object} Mark
 * @property {string} id
 * @property {number} scorer_id
 * @property {string} scorer
 * @property {number} recording_id
 * @property {number} start
 * @property {number} duration
 * @property {string} channel
 * @property {string | null} montage
 * @property {string | null} class */

/** @typedef {Mark & {note: string | null, display: Display | null, revision: number,
 *   updated_at: string}} Annotation */

/** @typedef {{class: string | null, cannot_read: boolean, reason: string | null}} EarlierAnswer */

/** @typedef {object} Item
 * @property {number} id
 * @property {number} recording_id
 * @property {number | null} start Null, like `duration` and `channel`, for a whole recording.
 * @property {number | null} duration
 * @property {string | null} channel
 * @property {string | null} montage
 * @property {string | null} class
 * @property {string | null} answer_montage
 * @property {Display | null} display Of the answer.
 * @property {boolean} cannot_read
 * @property {number | null} confidence
 * @property {string[] | null} criteria
 * @property {string | null} flag
 * @property {string | null} reason
 * @property {number} round
 * @property {boolean} adjudication
 * @property {boolean} frozen Its round has ended.
 * @property {{own: EarlierAnswer | null, others: EarlierAnswer[]}} [earlier]
 * @property {boolean} practice
 * @property {number | null} reading_ms
 * @property {number} revision */

/** @typedef {object} Spectrogram
 * @property {number} start
 * @property {number} step
 * @property {number} frequency_step
 * @property {(number[] | null)[]} columns */

/** @typedef {object} ClusterSettings
 * @property {'overlap' | 'padded'} method
 * @property {number} delta
 * @property {number} omega
 * @property {'signed' | 'absolute'} polarity
 * @property {number} min_scorers */

/** @typedef {{marks: number, clusters: number, kept: number, separated_by_sign: number}} Totals */

/** @typedef {ClusterSettings &
 *   {id: number | null, trial_id: number, created_at: string, stale: boolean, summary: Totals}} ClusteringSummary */

/** @typedef {object} Cluster
 * @property {number} recording_id
 * @property {string} centre
 * @property {string[]} members
 * @property {string[]} shared
 * @property {number} scorers
 * @property {boolean} kept */

/** An imported mark may have no channel.
 * @typedef {Omit<Mark, 'channel'> & {channel: string | null, centrality: number | null}} ClusteredMark */
/** @typedef {ClusteringSummary & {clusters: Cluster[], marks: ClusteredMark[]}} Clustering */

export {};

"""Prints what MNE-Python reads, as JSON.

The argument maps a name to a job: {"raw": path}, {"marks": path}, or both, which attaches the marks
to the recording as a user would.
"""
import json
import sys

import mne

mne.set_log_level("ERROR")


def read(job):
    result = {}
    marks = mne.read_annotations(job["marks"]) if "marks" in job else None
    if "raw" in job:
        raw = mne.io.read_raw(job["raw"])
        if marks is not None:
            raw.set_annotations(marks)
        marks = raw.annotations
        result = {"labels": raw.ch_names, "microvolts": (raw.get_data()[:4] * 1e6).tolist()}
    result["marks"] = [
        {
            "start": mark["onset"],
            "duration": mark["duration"],
            "text": mark["description"],
            "channels": list(mark.get("ch_names", ())),
        }
        for mark in marks
    ]
    return result


print(json.dumps({name: read(job) for name, job in json.loads(sys.argv[1]).items()}))

"""For test_marks_write.c. In the folder given: has MNE read each file that the test wrote, and save
what it found as NAME.mne.txt; then has it save annotations of its own as own.txt."""

import sys
from pathlib import Path

import mne

folder = Path(sys.argv[1])
for path in sorted(folder.iterdir()):
    mne.read_annotations(str(path)).save(f"{path}.mne.txt", verbose=False)
mne.Annotations(
    onset=[1e-6, 0.1 + 0.2, 86400.5],
    duration=[0, 1 / 256, 30],
    description=["pointe à gauche", '"BAD" #1', "n/a"],
    orig_time="2020-01-01 10:00:00.500000",
    ch_names=[["EEG F7:REF", "T3"], [], ["C4"]],
).save(folder / "own.txt", verbose=False)

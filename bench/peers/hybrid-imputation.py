"""CMI and MBI by least squares on the rows themselves, for test/shared/methods/hybrid/absent.test.ts. Prints JSON."""
import json

import numpy as np

SUBJECTS, TRAINING = 64, 60
SOURCE = np.array([0, 0, 1, 1, 1, 2])
ABSENT = [[], [0], [], [1], [], [0, 2], [], [2]]
NEW_ABSENT = [[0], [1, 2], [0, 1], [0, 2]]

i, j = np.meshgrid(np.arange(1, SUBJECTS + 1), np.arange(1, 7), indexing="ij")
scores = np.sin(i * i * j * 0.37 + j) + np.cos(i * 1.3) * j / 3
for row in range(SUBJECTS):
    scores[row, np.isin(SOURCE, ABSENT[row % 8] if row < TRAINING else NEW_ABSENT[row - TRAINING])] = np.nan
seen = ~np.isnan(scores)
train = np.arange(SUBJECTS) < TRAINING


def predict(rows, given, wanted, subject):
    slopes = np.linalg.lstsq(np.c_[np.ones(len(rows)), rows[:, given]], rows[:, wanted], rcond=None)[0]
    return np.r_[1, subject[given]] @ slopes


def fill(estimate):
    filled = scores.copy()
    for row in np.flatnonzero(~seen.all(1)):
        filled[row, ~seen[row]] = estimate(seen[row], scores[row])
    return filled


def average_of_donors(has, subject):
    donors = [d for d in np.unique(seen[train], axis=0) if d[~has].all() and (d & has).any()]
    return np.mean([predict(scores[train & seen[:, d | ~has].all(1)], d & has, ~has, subject) for d in donors], 0)


rows = scores[train & seen.all(1)]
for _ in range(500):
    cmi = fill(lambda has, subject: predict(rows, has, ~has, subject))
    rows = cmi[train]
shown = [1, 3, 5, 7, 60, 61, 62, 63]
results = {"cmi": cmi, "mbi": fill(average_of_donors)}
print(json.dumps({name: filled[shown][~seen[shown]].round(10).tolist() for name, filled in results.items()}))

# found-7-8-8-rate, tuned again in a sequence that is safe for streams.
# Its result is built in as found-7-8-8-stream.
version: 1
name: found-7-8-8-stream
n: 7
q: 8
order: 8
seed: 1

tune: rate
tune_p: 0.1
tune_frames: 2e5
population: 2
start: [found-7-8-8-rate]
# Cyclic, with a skip about once in four symbols, so that a stream has no short period to slip by.
sequence: [
  0, 1, 3, 4, 6, 7, 0, 1, 2, 3, 5, 6, 0, 1, 2, 4, 5, 6, 7, 1, 2, 4, 6, 0,
  2, 3, 4, 5, 7, 0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 3, 5, 6, 7, 1, 2, 3, 4, 5,
  6, 7, 0, 2, 3, 4, 5, 6, 7, 0, 1, 3, 4, 6, 7, 0, 1, 2, 4, 5, 7, 0, 1, 2,
  3, 4, 6, 7, 0, 1, 2, 3, 4, 5, 7, 0, 1, 2, 3, 5, 6, 7, 0, 1, 2, 3, 4, 5,
  7, 0, 1, 3, 4, 5, 6, 0, 1, 3, 5, 7, 1, 2, 4, 5, 6, 7, 1, 2, 3, 4, 6, 7,
  0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 4, 5, 6, 7, 0, 1, 2, 4, 5, 6, 7, 1, 2, 4,
  5, 6, 0, 1, 2, 3, 4, 5, 6, 0, 1, 2, 3, 5, 6, 7, 0, 2, 3, 5, 7, 0, 1, 2,
  3, 4, 5, 7, 1, 2, 3, 4, 6, 7, 0, 1, 3, 4, 5, 6, 7, 1, 2, 3, 4, 6, 7, 0,
  1, 3, 4, 5, 6, 7, 0, 1, 2, 3, 5, 6, 7, 0, 1, 3, 5, 7, 0, 1, 2, 3, 4, 5,
  6, 7, 0, 1, 3, 4, 5, 6, 7, 1, 2, 4, 5, 7, 0, 1, 2, 3, 5, 6, 0, 1, 3, 4,
  5, 6, 0, 1, 2, 4, 6, 7]

p: [0.01, 0.03, 0.06, 0.1, 0.12]
symbols: 666
compare: [found-7-8-8-rate]

# Every key of version 1, but for p, which cannot stand beside pi and pd.
version: 1
name: sample
n: 5
q: 4
order: 2
method: exhaustive
spectrum: pairs
min_distance: 3
keep: 3
sequence: [0, 1, 1]
watermark: true
seed: 9
time: 1h 30m
steps: 1e4
threads: 1
out: sample
validate: true
pi: [0.01, 0.02]
pd: 0.02
ps: 1e-3
symbols: 20
frames: 1_000
errors: 10
stream: true
lookahead: 5
boundary: forward
stream_frames: 10
outer: ldpc:24,12
coefficients: elements
transpose: false
passes: 2
iterations: 20
decoder: fast
measure: ser
compare: ["sparse:5,4"]

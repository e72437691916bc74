# The inner code of system N1b (Briffa 2014, Table 3).
# Its result is built in as found-10-256-3.
version: 1
name: found-10-256-3
n: 10
q: 256
order: 3
seed: 1

tune: rate
tune_p: 0.01
tune_frames: 3e4

start: [rebuilt-10-256-3]
p: [0.005, 0.01]
symbols: 499
frames: 200
compare: [rebuilt-10-256-3]
stream: false

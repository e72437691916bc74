# The inner code of system N5 (Briffa 2014, Table 3).
# Its result is built in as found-7-4-32.
version: 1
name: found-7-4-32
n: 7
q: 4
order: 32
seed: 1

tune: rate
tune_p: 0.18
tune_frames: 1.2e5

p: [0.05, 0.1, 0.18]
symbols: 855
frames: 200
compare: [rebuilt-7-4-32]
stream: false

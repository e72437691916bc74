# The inner code of system N4 (Briffa 2014, Table 3), tuned for one pass.
# Its result is built in as found-7-8-8-rate.
version: 1
name: found-7-8-8-rate
n: 7
q: 8
order: 8
seed: 1

tune: rate
tune_p: 0.1
tune_frames: 3.6e6

p: [0.01, 0.03, 0.06, 0.1, 0.12]
symbols: 666
compare: [rebuilt-7-8-8]
stream: false

# The inner code of system N2b (Briffa 2014, Table 3).
# Its result is built in as found-6-8-12.
version: 1
name: found-6-8-12
n: 6
q: 8
order: 12
seed: 1

tune: rate
tune_p: 0.18
tune_frames: 7e5

p: [0.05, 0.1, 0.18, 0.22]
symbols: 1000
frames: 200
compare: [davey-mackay-i, rebuilt-6-8-12]
stream: false

# The inner code of system N4 (Briffa 2014, Table 3), tuned for several passes.
# Its result is built in as found-7-8-8-joint.
version: 1
name: found-7-8-8-joint
n: 7
q: 8
order: 8
seed: 1

tune: joint-rate
tune_p: 0.12
tune_frames: 1.2e5
start: [found-7-8-8-rate]

p: [0.12]
outer: ldpc:666,333
passes: 5
frames: 200
compare: [rebuilt-7-8-8]
stream: false

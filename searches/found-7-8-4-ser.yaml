# Table 1's size, tuned for few errors on a clean channel.
# Its result is built in as found-7-8-4-ser.
version: 1
name: found-7-8-4-ser
n: 7
q: 8
order: 4
seed: 1

tune: ser
tune_p: 0.01
tune_frames: 6e5

p: [0.003, 0.01, 0.03, 0.1]
symbols: 666
compare: [briffa-7-8-4]
stream: false

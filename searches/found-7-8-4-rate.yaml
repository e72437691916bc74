# Table 1's size, tuned for the rate on a noisy channel.
# Its result is built in as found-7-8-4-rate.
version: 1
name: found-7-8-4-rate
n: 7
q: 8
order: 4
seed: 1

tune: rate
tune_p: 0.1
tune_frames: 4e5

p: [0.01, 0.03, 0.06, 0.1, 0.12]
symbols: 666
compare: [briffa-7-8-4]
stream: false

# An inner code for Davey and MacKay's code D, with eight constituents in place of a watermark.
# Its result is built in as found-5-16-8.
version: 1
name: found-5-16-8
n: 5
q: 16
order: 8
seed: 1

tune: rate
tune_p: 0.007
tune_frames: 2e5

p: [0.002, 0.007, 0.02]
symbols: 999
compare: [davey-mackay-d, briffa-parity-5-16]
stream: false

# The size of the SEC (8,16,6) code that comes with SimCommSys.
# Its result is built in as found-8-16-6.
version: 1
name: found-8-16-6
n: 8
q: 16
order: 6
seed: 1

tune: rate
tune_p: 0.07
tune_frames: 4e5

p: [0.01, 0.03, 0.07, 0.1]
symbols: 500
compare: ["sparse:8,16"]
stream: false

# The inner code of system N1b (Briffa 2014, Table 3): far too large to search exhaustively.
version: 1
name: overnight-10-256
n: 10
q: 256
order: 3
method: anneal
time: 8h         # annealing takes four fifths of it, and validation at most the rest
seed: 1

p: [0.004, 0.006, 0.008, 0.01, 0.012]
outer: ldpc:499,444  # over GF(256), since q is 256
passes: 3
errors: 100      # stop each point at this many frame errors...
frames: 1e5      # ...or at this many frames
stream: false
compare: ["sparse:10,256"]

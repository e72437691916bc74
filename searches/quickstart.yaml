# The quickstart: design a (7,8,4) code, tune it, validate it, and show it beside the published one.
#
#     tvbforge search searches/quickstart.yaml
#
# Every key is also a flag, and the flag wins. docs/search.md lists them all.
version: 1
name: quickstart

# What to find
n: 7             # bits in a codeword
q: 8             # symbols, so each codeword carries 3 bits
order: 4         # distinct constituents; a sequence picks one for each position
method: auto     # exhaustive if that can finish, and otherwise annealing
spectrum: paths  # weigh each pair of words by its number of minimal alignments
seed: 1

# Then tune it with the decoder in the loop. Delete this block to keep the best spectrum.
tune: rate          # the information that reaches the outer decoder
tune_p: 0.1         # Pi = Pd
tune_frames: 6e4    # more frames give a better code

# How to validate it: with known frame boundaries, as a stream, and under the outer code
p: [0.01, 0.03, 0.06, 0.09, 0.1]  # Pi = Pd
symbols: 666
frames: 1000     # at each point
lookahead: auto  # symbols decoded beyond each frame of a stream
outer: ldpc:666,333
passes: 2        # rounds between the inner and the outer decoder
compare: [briffa-7-8-4]  # Table 1 of Briffa, Buttigieg and Wesemeyer, 2014

out: results/quickstart

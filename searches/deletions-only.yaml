# A code for a channel that deletes and flips bits but inserts none, under a binary outer code.
version: 1
name: deletions-only
n: 8
q: 16
order: 6
spectrum: pairs
method: anneal
steps: 5e7       # unlike a time limit, this gives the same code on every machine
sequence: cyclic

pi: 0
pd: [0.04, 0.08, 0.12, 0.16]
ps: 0.01
outer: ldpc:2000,1000,field=2  # each inner symbol carries four of its bits
passes: 3
frames: 500
compare: ["sparse:8,16", "marker:4,0011/1100"]

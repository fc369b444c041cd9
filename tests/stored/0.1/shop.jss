# A job shop: 4 jobs, 3 machines.
# Each row is a job. Each pair is a machine and a duration, in the order of work.
4 3
0 4   1 3   2 5
1 6   0 2   2 3
2 4   1 5   0 6
0 3   2 2   1 4

// Without a library it is a few kilobytes, with inlined calls, arrays, members and a pointer.

struct cell {
  int hits[2][2];
  double weight;
};

struct cell cells[2] = {{{{1}}, 2}};
struct cell* volatile current = cells;

static inline void count(int index) { ++current[index & 1].hits[1][0]; }

void _start(void) {
  for (int i = 0;; ++i) count(i);
}

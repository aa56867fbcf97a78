/* Intel's NX message passing, for the machines delta and ipsc860.

   A selector of 0 or more matches that type and -1 matches any. Any other is a mask, with bits 0
   to 29 for those types and bit 30 for all higher ones. Messages between one pair keep their order.
   Types from FORCE_TYPE skip flow control, and are dropped unless their receive is posted. */
#ifndef OLDIRON_NX_H
#define OLDIRON_NX_H

#ifdef __cplusplus
extern "C" {
typedef void (*nx_handler_t)(long type, long length, long node, long pid);
typedef long (*nx_operation_t)(void* x, void* work);
#else
/* Programs of the period pass functions of any type. */
typedef void* nx_handler_t;
typedef void* nx_operation_t;
#endif

#define FORCE_TYPE 0x40000000L

/* Node -1 is every other node. There is one process a node, so `pid` selects nothing. */
void csend(long type, const void* buffer, long length, long node, long pid);
void crecv(long selector, void* buffer, long length);
long csendrecv(long type, const void* request, long request_length, long node, long pid,
               long selector, void* reply, long reply_length);
void gsendx(long type, const void* buffer, long length, const void* nodes, long count);

/* An id is given back by msgwait, by msgcancel, or when msgdone says 1. */
long isend(long type, const void* buffer, long length, long node, long pid);
long irecv(long selector, void* buffer, long length);
void msgwait(long id);
long msgdone(long id);
void msgcancel(long id);

/* These leave the message queued. */
void cprobe(long selector);
long iprobe(long selector);

/* Of the last message received or probed. */
long infocount(void);
long infonode(void);
long infotype(void);
long infopid(void);

/* Interrupts the program once, with handler(type, length, node, pid). */
void hrecv(long selector, void* buffer, long length, nx_handler_t handler);
long masktrap(long masked);

long mynode(void);
long numnodes(void);
long mypid(void);
long nodedim(void);
long mypart(void* rows, void* columns);
double dclock(void);
unsigned long mclock(void);
void flick(void);
/* Node -1 ends the job. */
void killproc(long node, long pid);

/* Every node must make the same global calls in the same order. The result replaces `x`, and
   `work` is as long as `x`. */
void gsync(void);
void gdsum(void* x, long count, void* work);
void gdprod(void* x, long count, void* work);
void gdhigh(void* x, long count, void* work);
void gdlow(void* x, long count, void* work);
void gssum(void* x, long count, void* work);
void gsprod(void* x, long count, void* work);
void gshigh(void* x, long count, void* work);
void gslow(void* x, long count, void* work);
void gisum(void* x, long count, void* work);
void giprod(void* x, long count, void* work);
void gihigh(void* x, long count, void* work);
void gilow(void* x, long count, void* work);
void gior(void* x, long count, void* work);
void giand(void* x, long count, void* work);
void glor(void* x, long count, void* work);
void gland(void* x, long count, void* work);
/* operation(x, work) combines `work` into `x`. It must be associative and commutative. */
void gopf(void* x, long length, void* work, nx_operation_t operation);
/* These gather in node order. Lengths are in bytes. */
void gcol(const void* x, long length, void* y, long room, void* gathered);
void gcolx(const void* x, const void* lengths, void* y);

#ifdef __cplusplus
}
#endif

#endif

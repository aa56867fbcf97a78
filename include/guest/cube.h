/* The iPSC/860's name for the NX header. */
#include <nx.h>

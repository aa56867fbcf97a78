/* The Touchstone Delta's name for the NX header. */
#include <nx.h>

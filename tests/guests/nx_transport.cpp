// The transport's other form, so that the linter sees it.

#include "engines/transport/nx.hpp"

template class oldiron::pdes::Transport<int>;

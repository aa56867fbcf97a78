// The transport's other form, so that the linter sees it.

#include <oldiron/engine/nx_transport.hpp>

template class oldiron::pdes::Transport<int>;

#pragma once

#include "workloads/workload.hpp"

namespace oldiron::user {

// A model in a user's file. Its network is laid out in the guest, which alone knows it.
extern const Workload workload;

// With the file's path for a name. Throws InputError.
Component load(const std::string& file);
// False if neither its file nor its own headers speak of them. Otherwise the compiler decides.
bool may_have_ordered_channels(const Component& model);
// Gives the workload a setting model.NAME, if these speak of one.
void declare_if_mentioned(Component& model, const std::string& key);

}  // namespace oldiron::user

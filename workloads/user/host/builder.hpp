#pragma once

#include "workloads/common/host/workload.hpp"

namespace oldiron::user {

// A model in a user's file. Its network is laid out in the guest, which alone knows it.
extern const Workload workload;

// All read the model's file and the headers that it includes from beside it, and throw InputError.
void check_has_model(const std::filesystem::path& file);
// False if they do not mention ordered channels. Otherwise the compiler decides.
bool may_have_ordered_channels(const std::filesystem::path& file);
// The settings "model.NAME" that they mention.
std::vector<Parameter> own_parameters(const std::filesystem::path& file);

}  // namespace oldiron::user

#pragma once

// The G/G/1 queue by parallel prefix, after Greenberg, Lubachevsky and Mitrani 1991. With A(i) for
// job i's arrival and S(i) for the service of all the jobs before it in the batch, the recurrence
//
//   start(i) = max(A(i), start(i - 1) + service(i - 1))
//
// unrolls to start(i) = S(i) + max(D, A(j) - S(j) for all j <= i), where D is the last departure of
// the batch before. A and S are add-scans, and the rest is a max-scan.

#include <cm/paris.h>

#include "workloads/gg1/guest/batches.hpp"

namespace oldiron::prefix {

using gg1::Ticks;
using gg1::time_bits;

// Its fields are in the current VP set, which is a line of `size`.
class Queue {
 public:
  explicit Queue(unsigned size) : size_(size) { CM_my_news_coordinate_1L(self_, 0, word_bits); }

  // Only the scans and arithmetic are timed: the sequential engine, too, finds its jobs in its own
  // memory, and leaves the departures there.
  void serve(std::span<const gg1::Job> jobs, std::span<Ticks> departures) {
    transfer(CM_u_write_to_news_array_1L, jobs, job_, 2 * word_bits);
    oldiron_begin_timing();
    solve(jobs.size());
    oldiron_end_timing();
    transfer(CM_u_read_from_news_array_1L, departures, departure_, time_bits);
  }

  Ticks sum_waits() const {
    oldiron_begin_timing();
    CM_set_context();
    scan(CM_scan_with_u_add_1L, waits_, waits_, sum_bits, CM_inclusive);
    const Ticks sum = read(size_ - 1, waits_, sum_bits);
    oldiron_end_timing();
    return sum;
  }

 private:
  static constexpr unsigned word_bits = 32;
  static constexpr unsigned sum_bits = 64;

  void solve(unsigned jobs) {
    if (jobs < size_) {
      CM_u_lt_constant_1L(self_, jobs, word_bits);
      CM_logand_context_with_test();
    }
    // Only the first job needs to hear of the batch before: the scans tell the others.
    CM_u_move_2L(arrival_, job_, time_bits, word_bits);
    write_first(arrival_, last_arrival_ + read(0, arrival_));
    scan(CM_scan_with_u_add_1L, arrival_, arrival_, time_bits, CM_inclusive);

    CM_u_move_2L(service_, high_word(job_), time_bits, word_bits);
    scan(CM_scan_with_u_add_1L, served_before_, service_, time_bits, CM_exclusive);

    CM_s_subtract_3_1L(start_, arrival_, served_before_, time_bits);
    write_first(start_, std::max(last_departure_, read(0, arrival_)));
    scan(CM_scan_with_s_max_1L, start_, start_, time_bits, CM_inclusive);
    CM_s_add_2_1L(start_, served_before_, time_bits);

    CM_u_add_3_1L(departure_, start_, service_, time_bits);
    CM_u_subtract_3_1L(wait_, start_, arrival_, time_bits);
    CM_u_add_2_1L(waits_, wait_, sum_bits);
    last_arrival_ = read(jobs - 1, arrival_);
    last_departure_ = read(jobs - 1, departure_);
  }

  template <class Scan>
  static void scan(Scan with, CM_field_id_t to, CM_field_id_t from, unsigned bits,
                   CM_scan_inclusion_t inclusion) {
    with(to, from, 0, bits, CM_upward, inclusion, CM_none, CM_no_field);
  }

  // Between the front end and the first processors, eight bytes to each.
  template <class Transfer, class T>
  static void transfer(Transfer how, std::span<T> values, CM_field_id_t field, unsigned bits) {
    static_assert(sizeof(T) == CM_64_bit);
    const unsigned zero = 0;
    const unsigned count = values.size();
    how(values.data(), &zero, &zero, &count, &zero, field, bits, 1, &count, CM_64_bit);
  }

  // The front end reaches a processor a word at a time.
  static CM_field_id_t high_word(CM_field_id_t field) {
    return CM_add_offset_to_field_id(field, word_bits);
  }

  static Ticks read(CM_sendaddr_t address, CM_field_id_t field, unsigned bits = time_bits) {
    const Ticks high = CM_u_read_from_processor_1L(address, high_word(field), bits - word_bits);
    return high << word_bits | CM_u_read_from_processor_1L(address, field, word_bits);
  }

  static void write_first(CM_field_id_t field, Ticks value) {
    CM_u_write_to_processor_1L(0, field, static_cast<unsigned>(value), word_bits);
    CM_u_write_to_processor_1L(0, high_word(field), static_cast<unsigned>(value >> word_bits),
                               time_bits - word_bits);
  }

  unsigned size_;
  Ticks last_arrival_ = 0;
  Ticks last_departure_ = 0;
  CM_field_id_t self_ = CM_allocate_heap_field(word_bits);
  CM_field_id_t job_ = CM_allocate_heap_field(2 * word_bits);
  CM_field_id_t arrival_ = CM_allocate_heap_field(time_bits);
  CM_field_id_t service_ = CM_allocate_heap_field(time_bits);
  CM_field_id_t served_before_ = CM_allocate_heap_field(time_bits);
  CM_field_id_t start_ = CM_allocate_heap_field(time_bits);
  CM_field_id_t departure_ = CM_allocate_heap_field(time_bits);
  CM_field_id_t wait_ = CM_allocate_heap_field(sum_bits);   // its high bits stay zero
  CM_field_id_t waits_ = CM_allocate_heap_field(sum_bits);  // of this processor's jobs so far
};

inline pdes::Result simulate_queue(const gg1::Problem& problem) {
  CM_init();
  unsigned vp_ratio = 1;
  while (vp_ratio < problem.most_vp_ratio && vp_ratio * CM_physical_processors_limit < problem.jobs)
    vp_ratio *= 2;
  const unsigned batch = vp_ratio * CM_physical_processors_limit;
  CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(&batch, 1)));

  Queue queue(batch);
  pdes::Result result = gg1::serve_in_batches(
      problem, batch, [&](auto jobs, auto departures) { queue.serve(jobs, departures); });
  result.ratios["mean_wait"] = gg1::mean_wait(problem, queue.sum_waits());
  result.counts["batches"] = (problem.jobs + batch - 1) / batch;
  result.counts["vp_ratio"] = vp_ratio;
  return result;
}

}  // namespace oldiron::prefix

namespace oldiron::engine {
using prefix::simulate_queue;
}

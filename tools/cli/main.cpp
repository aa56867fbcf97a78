#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "base/interruption.hpp"
#include "base/text.hpp"
#include "experiments/fetch/data_set.hpp"
#include "experiments/runs/executor.hpp"
#include "include/oldiron/error.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/outline.hpp"

namespace oldiron::cli {
namespace {

using Words = std::vector<std::string>;

// So that a shell's loop stops too.
int end_by(const Interrupted& interruption) {
  std::signal(interruption.signal, SIG_DFL);
  return std::raise(interruption.signal);
}

void add_set_option(CLI::App& command, Options& options) {
  command
      .add_option("--set", options.assignments,
                  "Change a parameter, such as cache.size=128KiB; repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_machine_options(CLI::App& command, Options& options) {
  command
      .add_option("--machine", options.machine_text,
                  "A built-in machine, or a variant's file (default: symmetry, or the first "
                  "that the engine can use)")
      ->type_name("NAME|FILE.toml");
  add_set_option(command, options);
}

void add_common_options(CLI::App& command, Options& options) {
  command.add_option("--seed", options.seed_text, "Seed of the guest's random sources (default 1)")
      ->type_name("N");
  command.add_option("--json", options.json, "Write the record here; - is stdout")
      ->type_name("FILE");
  command.add_option("--jobs", options.jobs_text, "Runs at once (default: the host's cores)")
      ->type_name("N");
  command.add_flag("--quiet", options.quiet, "No summary and no progress");
}

void add_threads_option(CLI::App& command, Options& options, const std::string& usual) {
  command
      .add_option("--threads", options.threads_text,
                  "Host threads in a run of a message machine (default: " + usual + ")")
      ->type_name("N");
}

void add_observation_options(CLI::App& command, Options& options) {
  const auto add = [&](const char* name, auto& value, const char* type, const char* purpose) {
    return command.add_option(name, value, purpose)->type_name(type)->group("Seeing inside");
  };
  command
      .add_flag("--profile{-}", options.profile,
                "Time and misses by function, line and variable; to stderr, or --profile=FILE")
      ->group("Seeing inside");
  add("--callgrind", options.callgrind, "FILE", "The profile, for KCachegrind");
  add("--trace", options.trace_files, "FILE.vcd|FILE.json",
      "A trace for GTKWave or Perfetto; repeatable")
      ->allow_extra_args(false);
  add("--view", options.view, "FILE.html", "A page that shows the run");
  add("--range", options.range_text, "FROM:UNTIL",
      "The emulated time that those two cover (default: from the timed region's start)");
  add("--max-size", options.max_size_text, "SIZE", "Where they are cut short (default 64MiB)");
  add("--record-references", options.references, "FILE", "Memory references, for replay");
  add("--record-messages", options.messages, "FILE.csv", "Messages, for replay");
}

void add_single_run_options(CLI::App& command, Options& options) {
  command.add_option("--procs", options.procs_text, "Processors (default 1)")->type_name("N");
  command
      .add_option("--max-time", options.max_time_text,
                  "Stop the guest after this much emulated time, such as 10s")
      ->type_name("TIME");
  add_threads_option(command, options, "the cores, up to 4");
  add_observation_options(command, options);
  add_machine_options(command, options);
  add_common_options(command, options);
}

void add_simulate_options(CLI::App& command, Options& options) {
  command.add_option("WORKLOAD", options.subject, "See 'oldiron list workloads'")->required();
  command
      .add_option("--engine", options.engine,
                  "See 'oldiron list engines'; or the folder of your own")
      ->type_name("NAME|FOLDER")
      ->required();
  command
      .add_option("--table", options.table, "For calls: write each link's counts and blocking here")
      ->type_name("FILE.csv");
  command.add_option("--vcd", options.vcd, "For logic: write the waveforms here")
      ->type_name("FILE.vcd");
  add_single_run_options(command, options);
}

void add_campaign_options(CLI::App& command, Options& options) {
  command.add_option("--out", options.out, "The folder for the report and the records")
      ->type_name("DIR")
      ->required();
  add_threads_option(command, options, "1");
  const auto add = [&](const char* name, auto& value, const char* type, const char* purpose) {
    return command.add_option(name, value, purpose)
        ->type_name(type)
        ->group("Where the runs are made");
  };
  add("--executor", options.executor, "local|slurm",
      "Here, which is the default, or as job arrays");
  add("--partition", options.partition, "NAME", "Slurm's partition");
  add("--account", options.account, "NAME", "Slurm's account");
  add("--time", options.job_time, "TIME", "The limit of each run, as sbatch takes it");
  add("--sbatch", options.sbatch, "OPTION", "Another option, as in --sbatch=--mem=2G; repeatable")
      ->allow_extra_args(false);
}

void add_study_options(CLI::App& command, Options& options) {
  command.add_flag("--quick", options.quick, "Fewer points and one seed; the runs are as long");
  add_campaign_options(command, options);
  add_machine_options(command, options);
  add_common_options(command, options);
}

void add_rerun_options(CLI::App& command, Options& options) {
  command.add_option("RECORD", options.subject, "A JSON record, or a list of them")->required();
  command.add_option("--json", options.json, "Write the new record here; - is stdout")
      ->type_name("FILE");
  command.add_flag("--quiet", options.quiet, "No summary and no progress");
  add_threads_option(command, options, "the cores, up to 4");
  add_observation_options(command, options);
}

void add_compare_options(CLI::App& command, Options& options) {
  command.add_option("WORKLOAD", options.subject, "See 'oldiron list workloads'")->required();
  add_campaign_options(command, options);
  const auto add_list = [&](const char* name, Words& list, const char* type, const char* purpose) {
    return command.add_option(name, list, purpose)->type_name(type)->allow_extra_args(false);
  };
  add_list("--machine", options.machines, "NAME|FILE.toml,...",
           "Only these; repeatable (default: all)");
  add_list("--engine", options.engines, "NAME|FOLDER,...", "Only these; repeatable (default: all)");
  add_list("--procs", options.procs_texts, "N,...",
           "Processors (default 1,4,8,16, or an array's own)")
      ->delimiter(',');
  command
      .add_option("--cutoff", options.cutoff_text,
                  "Stop a run once its speedup must be below this (default 0.1; 0 never)")
      ->type_name("SPEEDUP");
  add_set_option(command, options);
  add_common_options(command, options);
}

void add_fetch_options(CLI::App& command, Options& options) {
  command.add_option("DATASET", options.subject, "A name from 'oldiron list datasets', or a file")
      ->required();
  command.add_option("--from", options.mirror, "A mirror, with the same paths below it")
      ->type_name("URL");
  command.add_flag("--quiet", options.quiet, "No summary and no progress");
}

void add_replay_options(CLI::App& command, Options& options) {
  command.add_option("TRACE", options.traces, "Plain, gzip or xz files; - is stdin");
  command
      .add_option(
          "--format", options.trace_format,
          "ncsu, din, lackey, cs4223 or messages (default: guessed, where there is no doubt)")
      ->type_name("FORMAT");
  command
      .add_option("--traffic", options.traffic,
                  "No trace, but a network's latency against load: uniform, transpose or hot-spot")
      ->type_name("PATTERN");
  command.add_flag("--timed", options.timed, "Let the bus decide the order, and measure the time");
  command.add_option("--procs", options.procs_text, "Processors (default: those of the trace)")
      ->type_name("N");
  add_machine_options(command, options);
  add_common_options(command, options);
}

// Such a run has the host to itself, and says where it was if it is interrupted.
template <int (*Action)(const Options&)>
int as_lone_run(const Options& options) {
  options.choose_threads(true);
  const Interruptible interruptible(Interruptible::Children::wind_up);
  int status = 0;
  try {
    status = Action(options);
  } catch (const std::exception&) {
    if (!Interruptible::has_come()) throw;  // Ctrl-C makes a compiler fail too
  }
  try {
    Interruptible::check();
  } catch (const Interrupted& interruption) {
    return end_by(interruption);
  }
  return status;
}

void add_commands(CLI::App& app, Options& options, int& status) {
  const auto add = [&](const char* name, const char* purpose, int (*action)(const Options&)) {
    CLI::App* command = app.add_subcommand(name, purpose);
    command
        ->add_option("--data", options.data,
                     "The folder that holds the data sets (default: OLDIRON_DATA)")
        ->type_name("DIR");
    return command->callback([&, action] {
      // Not CLI11's envname(): through the other commands, the variable would beat the option.
      const char* data = options.data.empty() ? std::getenv("OLDIRON_DATA") : options.data.c_str();
      if (data != nullptr && *data != '\0') fetch::use_data_folder(data);
      options.choose_threads(false);
      status = action(options);
    });
  };
  add("list", "List what there is", list)
      ->add_option("KIND", options.subject,
                   "machines, engines, workloads, studies, datasets or combinations");

  CLI::App* command =
      add("describe", "Show the parameters of a machine, engine or workload, or a study's claims",
          describe);
  command->add_option(
      "NAME", options.subject,
      "A name from 'oldiron list', a machine's or a model's file, or an engine's folder");
  add_machine_options(*command, options);

  command = add("run", "Run a guest program; its own arguments follow --", as_lone_run<run>);
  command->add_option("PROGRAM", options.subject, "A guest executable, or a .c or .cpp file")
      ->required();
  command
      ->add_option("--dir", options.directory,
                   "The only folder that the guest can reach (default .)")
      ->type_name("DIR");
  command->add_option("--gdb", options.gdb_text, "Wait for gdb on 127.0.0.1; 0 picks a free port")
      ->type_name("PORT");
  add_single_run_options(*command, options);

  app.add_subcommand("cc", "Compile and link a guest: oldiron cc [--machine M] GCC-ARGS...");

  command = add("simulate", "Run one engine on one workload, checked against the sequential engine",
                as_lone_run<simulate>);
  add_simulate_options(*command, options);

  command = add("reproduce", "Regenerate the papers' figures and score their claims", reproduce);
  command->add_option("STUDY", options.studies,
                      "Names from 'oldiron list studies', or files (default: all)");
  add_study_options(*command, options);

  command = add("sweep", "Run your own experiment, or what is missing of it", sweep);
  command->add_option("FILE", options.subject, "A TOML file in the format of the studies")
      ->required();
  add_study_options(*command, options);

  add_rerun_options(*add("rerun", "Make a record's run again, and compare", as_lone_run<rerun>),
                    options);
  add_compare_options(
      *add("compare", "Run one workload across machines and engines, and write a page",
           compare_runs),
      options);

  add_replay_options(*add("replay", "Run a trace instead of a program", replay_traces), options);
  add_fetch_options(*add("fetch", "Download a data set and check its sums", fetch_data), options);
}

int dispatch(Words words) {
  if (!words.empty() && words[0] == "cc") return cc({words.begin() + 1, words.end()});
  if (words.size() == 3 && words[0] == task_command) {
    return runs::carry_out_task_of(words[1], words[2]) ? 0 : mismatch_status;
  }
  Options options;
  if (const auto dashes = std::ranges::find(words, "--");
      dashes != words.end() && words[0] == "run") {
    options.guest_arguments.assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }
  int status = 0;
  CLI::App app(
      "Emulates the parallel machines on which parallel discrete-event simulation was first "
      "measured.",
      "oldiron");
  app.set_version_flag("--version", "oldiron " OLDIRON_VERSION);
  add_document_flags<CLI::Success>(app);
  app.require_subcommand(1);
  add_commands(app, options, status);
  if (words.empty()) {
    std::cerr << app.help();
    return usage_status;
  }
  Words commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (!words[0].starts_with('-') && std::ranges::find(commands, words[0]) == commands.end()) {
    throw InputError(unknown_name("command", words[0], commands));
  }
  try {
    app.parse(Words(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::string command = words[0].starts_with('-') ? "" : words[0] + " ";
    throw InputError(std::string(error.what()) + " (see 'oldiron " + command + "--help')");
  }
  return status;
}

}  // namespace
}  // namespace oldiron::cli

int main(int count, char** arguments) {
  try {
    return oldiron::cli::dispatch({arguments + 1, arguments + count});
  } catch (const oldiron::Interrupted& interruption) {
    oldiron::cli::complain("interrupted; the same command does what is missing");
    return oldiron::cli::end_by(interruption);
  } catch (const oldiron::InputError& error) {
    oldiron::cli::complain(error.what());
    return oldiron::cli::usage_status;
  } catch (const std::exception& error) {
    oldiron::cli::complain(error.what());
    return oldiron::cli::internal_error_status;
  }
}

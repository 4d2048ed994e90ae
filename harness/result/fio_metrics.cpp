// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/fio_metrics.hpp"

#include <map>

#include "harness/support/json.hpp"

namespace handset {
namespace {

struct FioTimes {
    double mean = 0;
    std::map<std::string, double> percentile;

    void fields(auto& visit) {
        visit("mean", mean);
        visit("percentile", percentile);
    }
};

struct FioDirection {
    double iops = 0;
    double bytes_per_second = 0;
    double count = 0;
    FioTimes whole, completion;

    void fields(auto& visit) {
        visit("iops", iops);
        visit("bw_bytes", bytes_per_second);
        visit("total_ios", count);
        visit("lat_ns", whole);
        visit("clat_ns", completion);
    }
};

struct FioJob {
    FioDirection read, write;

    void fields(auto& visit) {
        visit("read", read);
        visit("write", write);
    }
};

/// Of the last report, which has the totals. None if the text has no report.
std::vector<FioJob> fio_jobs_in(std::string_view output) try {
    const auto version = output.rfind("\"fio version\"");
    const auto start = output.rfind('{', version);
    const auto end = output.find("\n}", start);
    std::vector<FioJob> jobs;
    if (version != std::string_view::npos && end != std::string_view::npos) {
        const auto report = parse_json(output.substr(start, end + 2 - start), "fio's report");
        schema::Reader<Json>(report).required("jobs", jobs);
    }
    return jobs;
} catch (const std::exception&) {
    return {};
}

/// Rates add up over the jobs. The 99th percentile is the worst job's.
void add_direction(Named<std::vector<double>>& metrics, const std::string& prefix,
                   const std::vector<FioDirection>& parts) {
    FioDirection sum;
    std::optional<double> worst_p99;
    for (const auto& part : parts) {
        sum.iops += part.iops;
        sum.bytes_per_second += part.bytes_per_second;
        sum.count += part.count;
        sum.whole.mean += part.whole.mean * part.count;
        const auto& percentiles = part.completion.percentile;
        if (const auto p99 = percentiles.find("99.000000"); p99 != percentiles.end()) {
            worst_p99 = std::max(worst_p99.value_or(0), p99->second);
        }
    }
    if (sum.count == 0) {
        return;
    }
    metrics[prefix + "iops"].push_back(sum.iops);
    metrics[prefix + "mb_s"].push_back(sum.bytes_per_second / 1e6);
    metrics[prefix + "latency_us"].push_back(sum.whole.mean / sum.count / 1e3);
    if (worst_p99) {
        metrics[prefix + "p99_us"].push_back(*worst_p99 / 1e3);
    }
}

} // namespace

std::vector<std::string> fio_metric_names() {
    std::vector<std::string> names{"iops"};
    for (const std::string direction : {"read_", "write_"}) {
        for (const auto* figure : {"iops", "mb_s", "latency_us", "p99_us"}) {
            names.push_back(direction + figure);
        }
    }
    return names;
}

Named<std::vector<double>> fio_metrics(const std::vector<std::string>& outputs) {
    Named<std::vector<double>> metrics;
    for (const auto& output : outputs) {
        std::vector<FioDirection> reads;
        std::vector<FioDirection> writes;
        double iops = 0;
        for (const auto& job : fio_jobs_in(output)) {
            reads.push_back(job.read);
            writes.push_back(job.write);
            iops += job.read.iops + job.write.iops;
        }
        if (!reads.empty()) {
            metrics["iops"].push_back(iops);
            add_direction(metrics, "read_", reads);
            add_direction(metrics, "write_", writes);
        }
    }
    return metrics;
}

} // namespace handset

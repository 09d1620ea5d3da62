// A SoapySDR board for tests. Its clock moves only as samples are read, so tests do not depend on timing.
// Arguments: folder (takes the files `events` and `air`), timed, duplex, mtu, buffers, quirk,
// and faults=KIND:AT:SAMPLES/..., where AT counts samples from the start of that direction's stream.
#pragma once
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <fstream>
#include <sstream>

using namespace SoapySDR;
using Iq = std::complex<float>;

class TestBoard : public Device {
protected:
    static constexpr long long Epoch = 123456789012;  // the counter when the first sample arrives
    struct Fault { std::string kind; long long at, samples; };

    Kwargs args;
    std::ofstream events, air;
    std::vector<Fault> faults;
    std::deque<int> status;
    double rate = 0, frequency[2] = {1e8, 1e8}, gain[2] = {25, 25};
    bool active[2] = {}, stuck = false, unplugged = false, inBurst = false, dropping = false;
    long long now = 0, sendAt = 0, airEnd = 0, stampShift = 0;
    int sides[2] = {SOAPY_SDR_TX, SOAPY_SDR_RX};

    long long number(const char *key, long long usual) const { return args.count(key) ? std::stoll(args.at(key)) : usual; }
    bool quirk(const char *name) const { return args.count("quirk") && args.at("quirk") == name; }
    bool timed() const { return number("timed", 1); }
    long long stamp() const { return ticksToTimeNs(Epoch + now + stampShift, rate); }
    static int sideOf(Stream *stream) { return *reinterpret_cast<int *>(stream); }
    void note(int side, const std::string &what) { events << (side == SOAPY_SDR_TX ? "tx " : "rx ") << what << std::endl; }

    bool strikes(const char *kind, long long position, long long &samples) {
        auto fault = std::find_if(faults.begin(), faults.end(), [&](auto &f) { return f.kind == kind && f.at <= position; });
        if (fault == faults.end()) return false;
        samples = fault->samples;
        faults.erase(fault);
        return true;
    }

public:
    explicit TestBoard(const Kwargs &given) : args(given) {
        if (quirk("absent")) throw std::runtime_error("no board with that serial");
        if (args.count("folder")) events.open(args.at("folder") + "/events", std::ios::app);
        std::string list = args["faults"];
        std::replace_if(list.begin(), list.end(), [](char c) { return c == ':' || c == '/'; }, ' ');
        std::istringstream words(list);
        for (Fault fault; words >> fault.kind >> fault.at >> fault.samples;) faults.push_back(fault);
        if (quirk("false-time-error")) status.push_back(SOAPY_SDR_TIME_ERROR);
        if (quirk("chatty")) log(SOAPY_SDR_INFO, "hello"), log(SOAPY_SDR_SSI, "O"), log(SOAPY_SDR_WARNING, "old firmware");
    }
    ~TestBoard() override { events << "closed" << std::endl; }

    std::string getHardwareKey() const override { return "test board"; }
    size_t getNumChannels(int side) const override { return side == SOAPY_SDR_TX && quirk("receive-only") ? 0 : 1; }
    bool getFullDuplex(int, size_t) const override { return number("duplex", 1); }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"LEFT", "RIGHT"}; }
    void setAntenna(int side, size_t, const std::string &name) override { note(side, "antenna " + name); }
    std::vector<std::string> listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string &name) override { events << "clock " << name << std::endl; }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int side, size_t, bool automatic) override { note(side, automatic ? "agc on" : "agc off"); }
    std::vector<std::string> listGains(int, size_t) const override { return {"VGA"}; }
    Range getGainRange(int, size_t, const std::string &) const override { return {0, 50}; }
    double getGain(int side, size_t, const std::string &) const override { return gain[side]; }
    void setGain(int side, size_t, const std::string &, double db) override {
        gain[side] = db;
        note(side, "gain " + std::to_string(int(db)));
    }
    RangeList getSampleRateRange(int, size_t) const override { return {{1e5, 1e7}}; }
    double getSampleRate(int, size_t) const override { return rate; }
    void setSampleRate(int, size_t, double hz) override { rate = 3e7 / std::round(3e7 / hz); }
    RangeList getFrequencyRange(int, size_t) const override { return {{1e8, 3e9}}; }
    double getFrequency(int side, size_t) const override { return frequency[side]; }
    bool hasHardwareTime(const std::string &) const override { return timed(); }
    long long getHardwareTime(const std::string &) const override { return stamp(); }

    void setFrequency(int side, size_t, double hz, const Kwargs &) override {
        note(side, "tune");
        frequency[side] = hz;
        if (side == SOAPY_SDR_TX && quirk("mistunes")) frequency[side] += 5e6;
        if (side == SOAPY_SDR_TX && quirk("logs-tuning-error")) log(SOAPY_SDR_ERROR, "PLL did not lock");
        if (quirk("one-synthesiser")) frequency[1 - side] = hz;
    }

    Stream *setupStream(int side, const std::string &, const std::vector<size_t> &, const Kwargs &options) override {
        note(side, "stream" + (options.empty() ? "" : " " + KwargsToString(options)));
        if (side == SOAPY_SDR_TX && args.count("folder")) air.open(args.at("folder") + "/air", std::ios::binary);
        return reinterpret_cast<Stream *>(&sides[side]);
    }
    size_t getStreamMTU(Stream *) const override { return number("mtu", 700); }
    size_t getNumDirectAccessBuffers(Stream *) override { return number("buffers", 0); }
    int activateStream(Stream *s, int, long long, size_t) override { return note(sideOf(s), "on"), active[sideOf(s)] = true, 0; }

    int deactivateStream(Stream *s, int, long long) override {
        note(sideOf(s), "off");
        active[sideOf(s)] = stuck = false;
        return 0;
    }

    // Each sample holds its own place on the clock: I counts thousands and Q units, both in steps of 1/1024.
    int readStream(Stream *, void *const *buffers, size_t room, int &flags, long long &timeNs, long) override {
        long long n;
        if (unplugged || strikes("unplug", now, n)) return unplugged = true, SOAPY_SDR_STREAM_ERROR;
        if (stuck || !active[SOAPY_SDR_RX] || strikes("timeout", now, n)) return SOAPY_SDR_TIMEOUT;
        if (strikes("empty", now, n)) return 0;
        if (strikes("overflow", now, n)) return now += n, SOAPY_SDR_OVERFLOW;
        if (strikes("corrupt", now, n)) return now += n, SOAPY_SDR_CORRUPTION;
        if (strikes("jam", now, n)) return now += n, stuck = true, SOAPY_SDR_OVERFLOW;
        if (strikes("slip", now, n)) now += n;
        const long long staleBy = strikes("stale", now, n) ? n : 0;
        if (strikes("set-clock", now, n)) stampShift -= n;
        const int count = std::min<long long>(room, number("mtu", 700));
        flags = timed() && !quirk("no-stamps") ? SOAPY_SDR_HAS_TIME : 0;
        timeNs = stamp();
        for (long long i = 0, place = now - staleBy; i < count; i++, place++)
            static_cast<Iq *>(buffers[0])[i] = Iq(place / 1000 % 1000, place % 1000) / 1024.f;
        now += count;
        return count;
    }

    // The file `air` holds each sample at the place on the clock at which it left.
    int writeStream(Stream *, const void *const *buffers, size_t offered, int &flags, long long timeNs, long) override {
        long long n;
        if (unplugged || strikes("unplug-tx", sendAt, n)) return unplugged = true, quirk("false-count") ? 3 : SOAPY_SDR_STREAM_ERROR;
        if (!active[SOAPY_SDR_TX] || strikes("busy", sendAt, n)) return SOAPY_SDR_TIMEOUT;
        if (strikes("stall", sendAt, n)) now += n;
        if (flags & SOAPY_SDR_HAS_TIME && !(inBurst && quirk("plays-late"))) {
            sendAt = timeNsToTicks(timeNs, rate) - Epoch - stampShift;
            dropping = sendAt < std::max(now, airEnd) || strikes("late", sendAt, n);
            if (dropping && quirk("refuses-late")) return SOAPY_SDR_TIME_ERROR;
            if (dropping) status.push_back(SOAPY_SDR_TIME_ERROR);
        } else if (!inBurst || sendAt < now) {
            if (inBurst) status.push_back(SOAPY_SDR_UNDERFLOW);
            sendAt = std::max(now, airEnd);
        }
        if (strikes("underflow", sendAt, n)) sendAt += n, status.push_back(SOAPY_SDR_UNDERFLOW);
        const int count = std::min<long long>(offered, number("mtu", 700));
        if (!dropping) {
            air.seekp(sendAt * sizeof(Iq)).write(static_cast<const char *>(buffers[0]), count * sizeof(Iq)).flush();
            airEnd = sendAt + count;
        }
        sendAt += count;
        inBurst = !(flags & SOAPY_SDR_END_BURST) || size_t(count) < offered;
        if (!inBurst) note(SOAPY_SDR_TX, "end of burst");
        return count;
    }

    int readStreamStatus(Stream *, size_t &, int &, long long &, long) override {
        if (quirk("no-status")) return SOAPY_SDR_NOT_SUPPORTED;
        if (status.empty() || quirk("plays-late")) return SOAPY_SDR_TIMEOUT;
        const int event = status.front();
        status.pop_front();
        return event;
    }
};

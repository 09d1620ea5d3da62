// Test boards that behave as the real drivers do, by their sources. Each writes a line "harm: ..." among its events
// when it is used in a way that would silently go wrong on the real board.
#pragma once
#include <map>

#include "test-board.hpp"

constexpr int TX = SOAPY_SDR_TX, RX = SOAPY_SDR_RX;

class Personality : public TestBoard {
protected:
    struct Stage { std::string name; Range range; double told = 0, real = 0; };

    std::vector<Stage> stages[2];
    Range rates{1e5, 61.44e6}, band{70e6, 6e9};
    double filter[2] = {};

    static Kwargs with(Kwargs given, const Kwargs &fixed) { return given.insert(fixed.begin(), fixed.end()), given; }
    void harm(const std::string &what) { events << "harm: " << what << std::endl; }
    Stage &stage(int side, const std::string &name) const {
        for (auto &one : stages[side])
            if (one.name == name) return const_cast<Stage &>(one);
        throw std::runtime_error("no stage " + name);
    }
    void noteRealGains(int side) {
        std::ostringstream line;
        for (auto &one : stages[side]) line << ' ' << one.name << '=' << one.real;
        note(side, "really" + line.str());
    }
    // What a stage does when it is told a gain.
    virtual void apply(int, Stage &one) { one.real = one.told; }

public:
    using TestBoard::TestBoard;

    std::vector<std::string> listAntennas(int side, size_t) const override { return {side == TX ? "TX" : "RX"}; }
    std::vector<std::string> listClockSources() const override { return {}; }
    std::vector<std::string> listGains(int side, size_t) const override {
        std::vector<std::string> names;
        for (auto &one : stages[side]) names.push_back(one.name);
        return names;
    }
    Range getGainRange(int side, size_t, const std::string &name) const override { return stage(side, name).range; }
    double getGain(int side, size_t, const std::string &name) const override { return stage(side, name).told; }
    void setGain(int side, size_t, const std::string &name, double db) override {
        stage(side, name).told = db;
        apply(side, stage(side, name));
        noteRealGains(side);
    }
    RangeList getSampleRateRange(int, size_t) const override { return {rates}; }
    void setSampleRate(int, size_t, double hz) override { rate = hz; }
    RangeList getFrequencyRange(int, size_t) const override { return {band}; }
    RangeList getBandwidthRange(int, size_t) const override { return {{2e5, 56e6}}; }
    void setBandwidth(int side, size_t, double hz) override { filter[side] = hz; }
    double getBandwidth(int side, size_t) const override { return filter[side]; }
    void setFrequency(int side, size_t, double hz, const Kwargs &) override {
        frequency[side] = hz;
        note(side, "tune " + std::to_string(std::llround(hz)));
    }
};

// SoapyHackRF 0.3.3. `claims=N` makes the first N tries to open it fail, as during another program's search.
class HackRf : public Personality {
    static constexpr long long Transfer = 131072, Queued = 15 + 4;
    static constexpr double Filters[] = {1.75e6, 2.5e6, 3.5e6, 5e6, 5.5e6, 6e6, 7e6, 8e6};
    std::vector<int8_t> transfer = std::vector<int8_t>(2 * Transfer);
    long long zerosAtEnd = 0;
    bool held = false;

    void apply(int side, Stage &one) override {
        const double step = one.name == "LNA" ? 8 : side == RX ? 2 : 1;
        if (one.name != "AMP") one.real = step * std::floor(one.told / step);
        else if (active[side]) one.real = one.told;
    }

public:
    explicit HackRf(const Kwargs &given)
        : Personality(with(given, {{"timed", "0"}, {"duplex", "0"}, {"mtu", "131072"}, {"buffers", "15"}})) {
        static std::map<std::string, int> tries;
        if (tries[KwargsToString(given)]++ < number("claims", 0)) throw std::runtime_error("hackrf open failed");
        stages[TX] = {{"VGA", {0, 47}}, {"AMP", {0, 14}}};
        stages[RX] = {{"LNA", {0, 40}}, {"AMP", {0, 14}}, {"VGA", {0, 62}}};
        rates = {1e6, 20e6};
    }

    using Personality::setGain;
    void setGain(int side, size_t, double db) override {
        Stage &amp = stage(side, "AMP"), &vga = stage(side, "VGA");
        amp.real = amp.told = db > (side == TX ? 23 : 51) ? 14 : 0;
        vga.real = vga.told = db - amp.told;
        noteRealGains(side);
    }
    RangeList getBandwidthRange(int, size_t) const override {
        RangeList widths;
        for (double hz : Filters) widths.emplace_back(hz, hz);
        return widths;
    }
    void setBandwidth(int side, size_t, double hz) override {
        filter[side] = *(std::upper_bound(Filters + 1, std::end(Filters), hz) - 1);
    }
    void setSampleRate(int side, size_t, double hz) override { rate = hz, setBandwidth(side, 0, hz - 1); }

    int readStream(Stream *s, void *const *buffers, size_t room, int &flags, long long &timeNs, long timeout) override {
        harm("a read holds a buffer for long enough to misplace a transfer");
        return TestBoard::readStream(s, buffers, room, flags, timeNs, timeout);
    }
    // Each transfer starts with the two ends of the converter's range, and the rest is weak noise.
    int acquireReadBuffer(Stream *, size_t &, const void **buffers, int &, long long &, long) override {
        if (held) harm("a buffer was not given back");
        for (auto &value : transfer) value = rand() % 9 - 4;
        transfer[0] = 127, transfer[1] = -127;
        held = true, buffers[0] = transfer.data();
        return Transfer;
    }
    void releaseReadBuffer(Stream *, size_t) override { held = false; }
    int writeStream(Stream *s, const void *const *buffers, size_t offered, int &flags, long long timeNs, long timeout) override {
        const int count = TestBoard::writeStream(s, buffers, offered, flags, timeNs, timeout);
        for (int i = 0; i < count; i++) zerosAtEnd = static_cast<const Iq *>(buffers[0])[i] == Iq() ? zerosAtEnd + 1 : 0;
        return count;
    }
    int deactivateStream(Stream *s, int flags, long long timeNs) override {
        if (sideOf(s) == TX && zerosAtEnd < std::min(sendAt, (Queued + 1) * Transfer)) harm("the stop may cancel signal");
        return TestBoard::deactivateStream(s, flags, timeNs);
    }
};

// SoapyUHD: a B200 with `type=b200`, or else an N210. `reference=1` connects a reference, and `images=0` removes the firmware.
class Usrp : public Personality {
    const bool b200 = args["type"] == "b200";
    std::string clock = "internal";

public:
    explicit Usrp(const Kwargs &given) : Personality(with(given, {{"mtu", "2000"}})) {
        if (!number("images", 1)) throw std::runtime_error("No devices found");
        stages[TX] = {b200 ? Stage{"PGA", {0, 89.75, 0.25}} : Stage{"PGA0", {0, 31.5, 0.5}}};
        stages[RX] = {b200 ? Stage{"PGA", {0, 76, 1}} : Stage{"PGA0", {0, 31.5, 0.5}}};
        rates = {2e5, b200 ? 16e6 : 25e6};
    }

    std::vector<std::string> listAntennas(int, size_t) const override { return {"TX/RX", "RX2"}; }
    std::vector<std::string> listClockSources() const override { return {"internal", "external", "gpsdo"}; }
    void setClockSource(const std::string &name) override { clock = name; }
    std::vector<std::string> listSensors() const override { return {"ref_locked"}; }
    std::string readSensor(const std::string &) const override {
        return clock != "internal" && number("reference", 0) ? "true" : "false";
    }
    void setSampleRate(int, size_t, double hz) override {
        rate = b200 ? std::min(hz, 61.44e6) : 100e6 / std::round(100e6 / hz);
        if (b200) rates = {2e5, std::max(16e6, rate)};
    }
    int activateStream(Stream *s, int flags, long long timeNs, size_t count) override {
        const long long frames = number(sideOf(s) == TX ? "num_send_frames" : "num_recv_frames", 16);
        if (b200 && frames * 2000 / rate < 0.05) harm("the USB frames cannot bridge a pause of 50 ms");
        return TestBoard::activateStream(s, flags, timeNs, count);
    }
};

// SoapyBladeRF 0.4.1.
class BladeRf : public Personality {
    static constexpr double OverallAboveDsa = 66;
    double overall = 60;
    long long polls = 0, written = 0;

    void apply(int side, Stage &one) override {
        if (side == TX || active[RX]) one.real = one.told;
    }

public:
    explicit BladeRf(const Kwargs &given) : Personality(with(given, {{"mtu", "4096"}, {"quirk", "plays-late"}})) {
        stages[TX] = {{"dsa", {-89.75, 0, 0.25}}};
        stages[RX] = {{"full", {-4, 71, 1}, 71, 71}};
    }
    ~BladeRf() override {
        if (polls > 4 + 200 * written / rate) harm("status polls take up the USB");
    }

    using Personality::getGain, Personality::getGainRange, Personality::setGain;
    Range getGainRange(int side, size_t) const override { return side == TX ? Range(-23.75, 66) : stages[RX][0].range; }
    double getGain(int side, size_t) const override { return stages[side][0].real + (side == TX ? OverallAboveDsa : 0); }
    void setGain(int side, size_t, double db) override {
        if (side == TX) overall = db;
        setGain(side, 0, stages[side][0].name, db - (side == TX ? OverallAboveDsa : 0));
    }
    int activateStream(Stream *s, int flags, long long timeNs, size_t count) override {
        if (sideOf(s) == TX) setGain(TX, 0, overall);
        return TestBoard::activateStream(s, flags, timeNs, count);
    }
    int writeStream(Stream *s, const void *const *buffers, size_t offered, int &flags, long long timeNs, long timeout) override {
        const bool stamped = flags & SOAPY_SDR_HAS_TIME;
        if (stamped && inBurst && timeNsToTicks(timeNs, rate) - Epoch < written) return SOAPY_SDR_TIME_ERROR;
        long long part = 0;
        const bool timesOut = strikes("partial", sendAt, part);
        const int count = TestBoard::writeStream(s, buffers, timesOut ? part : offered, flags, timeNs, timeout);
        if (stamped) written = timeNsToTicks(timeNs, rate) - Epoch + count;
        return timesOut ? SOAPY_SDR_TIMEOUT : count;
    }
    int readStreamStatus(Stream *, size_t &, int &, long long &, long) override { return polls++, SOAPY_SDR_TIMEOUT; }
};

// SoapyLMS7 22.09 with a LimeSDR Mini.
class Lime : public Personality {
public:
    explicit Lime(const Kwargs &given) : Personality(with(given, {{"mtu", "1020"}})) {
        stages[TX] = {{"PAD", {0, 52}}, {"IAMP", {-12, 12}}};
        stages[RX] = {{"TIA", {0, 12}}, {"LNA", {0, 30}}, {"PGA", {-12, 19}}};
        band = {10e6, 3.5e9};
    }

    using Personality::getGain, Personality::getGainRange, Personality::setGain;
    Range getGainRange(int side, size_t) const override { return {-12, side == TX ? 64.0 : 61.0}; }
    double getGain(int side, size_t) const override {
        double sum = 0;
        for (auto &one : stages[side]) sum += one.real;
        return sum;
    }
    void setGain(int side, size_t, double db) override {
        for (auto &one : stages[side]) db -= one.real = one.told = std::clamp(db, one.range.minimum(), one.range.maximum());
        noteRealGains(side);
    }
    std::vector<std::string> listAntennas(int side, size_t) const override {
        return side == TX ? std::vector<std::string>{"BAND1", "BAND2"} : std::vector<std::string>{"LNAH", "LNAW"};
    }
    void setAntenna(int, size_t, const std::string &) override { harm("naming a port ends the driver's own choice"); }
    int writeStream(Stream *s, const void *const *buffers, size_t offered, int &flags, long long timeNs, long timeout) override {
        const Iq *samples = static_cast<const Iq *>(buffers[0]);
        const bool signal = std::any_of(samples, samples + offered, [](Iq x) { return x != Iq(); });
        if (signal && !(flags & SOAPY_SDR_HAS_TIME)) harm("a packet without a stamp ignores time");
        if (!inBurst) status.push_back(SOAPY_SDR_UNDERFLOW);
        return TestBoard::writeStream(s, buffers, offered, flags, timeNs, timeout);
    }
};

// SoapyPlutoSDR. Its search is in test-module.cpp.
class Pluto : public Personality {
public:
    explicit Pluto(const Kwargs &given) : Personality(with(given, {{"timed", "0"}, {"mtu", "4096"}, {"quirk", "no-status"}})) {
        if (args["uri"] == "usb:1.2.5") harm("the first board of the search was opened");
        stages[TX] = {{"PGA", {0, 89}}};
        stages[RX] = {{"PGA", {0, 73}}};
    }
};

class RtlSdr : public Personality {
public:
    explicit RtlSdr(const Kwargs &given) : Personality(with(given, {{"quirk", "receive-only"}, {"mtu", "131072"}})) {
        stages[RX] = {{"TUNER", {0, 49.6}}};
        rates = {9e5, 3.2e6}, band = {24e6, 1764e6};
    }
};

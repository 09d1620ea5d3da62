// The SoapySDR module of the tests: the driver `testboard`, and a personality under each real driver's name.
// A search of all drivers finds one test board or, if TEST_BOARDS is set to a list such as "hackrf hackrf uhd", those.
#include "personalities.hpp"

static KwargsList search(const std::string &driver, const Kwargs &args) {
    if (args.count("folder") || args.count("serial")) return {args};
    std::istringstream attached(getenv("TEST_BOARDS") ? getenv("TEST_BOARDS") : "testboard");
    KwargsList found;
    int serial = 42;
    for (std::string name; attached >> name; serial++)
        if (name == driver) found.push_back({{"serial", std::to_string(serial)}, {"label", "A test board"}});
    for (auto &board : found)
        if (driver == "uhd") board["type"] = "b200";
    return found;
}

// Another Pluto is found first. No version heeds a hostname, and those before 0.2.2 (`old=1`) not even a uri.
static KwargsList searchPlutos(const Kwargs &args) {
    if (!args.count("folder")) return search("plutosdr", args);
    Kwargs first = args;
    if (args.count("old") || !args.count("uri")) first["uri"] = "usb:1.2.5";
    return {first};
}

template <class Board> static Device *make(const Kwargs &args) { return new Board(args); }

#define DRIVER(name, Board) \
    static Registry name##Entry(#name, [](const Kwargs &args) { return search(#name, args); }, make<Board>, SOAPY_SDR_ABI_VERSION)

DRIVER(testboard, TestBoard);
DRIVER(hackrf, HackRf);
DRIVER(uhd, Usrp);
DRIVER(bladerf, BladeRf);
DRIVER(lime, Lime);
DRIVER(rtlsdr, RtlSdr);
static Registry plutoEntry("plutosdr", searchPlutos, make<Pluto>, SOAPY_SDR_ABI_VERSION);

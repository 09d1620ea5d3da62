using Radio.Devices;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Hosting;

/// <summary>Checks a choice of scheme against the frequencies and the duplex.</summary>
internal static class SchemeChoices
{
    public static void RequirePossible(this SchemeChoice choice, bool inBand, Duplex duplex)
    {
        if (choice.Obstacle(inBand, duplex) is string obstacle)
        {
            throw new BadInputException(obstacle);
        }
    }
}

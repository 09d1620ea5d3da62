using Radio.Devices;
using Radio.Schemes;

namespace Radio.Hosting;

/// <summary>Checks a choice of scheme against the frequencies.</summary>
internal static class SchemeChoices
{
    public static void RequirePossible(this SchemeChoice choice, bool inBand)
    {
        if (choice.Obstacle(inBand) is string obstacle)
        {
            throw new BadInputException(obstacle);
        }
    }
}

using System.CommandLine;
using Radio.Devices.Profiles;

namespace Radio.Cli.Commands;

/// <summary>relaysdr profile.</summary>
internal static class ProfileCommand
{
    public static Command Create()
    {
        Command list = new("list", """
            List the built-in profiles.
            Example: relaysdr profile list
            """);
        list.SetAction(_ =>
        {
            int width = BuiltInProfiles.Names.Max(name => name.Length) + 2;
            foreach (string name in BuiltInProfiles.Names)
            {
                Console.WriteLine(name.PadRight(width) + BuiltInProfiles.Summary(name));
            }
        });

        Argument<string> chosen = new("NAME") { Description = "A name from 'relaysdr profile list'." };
        Command show = new("show", """
            Print a built-in profile, to be saved and edited.
            Example: relaysdr profile show usrp-b200 > bench.toml
            """) { chosen };
        show.SetAction(parsed => Console.Write(BuiltInProfiles.Text(parsed.GetRequiredValue(chosen))));

        return new Command("profile", """
            List or print the built-in profiles.
            Example: relaysdr profile show usrp-b200 > bench.toml
            """) { list, show };
    }
}

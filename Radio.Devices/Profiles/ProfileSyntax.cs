using Radio.Devices.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Radio.Devices.Profiles;

/// <summary>Turns TOML into tables that remember their lines.</summary>
internal static class ProfileSyntax
{
    private const int MostKeyParts = 8;

    /// <summary><paramref name="source"/> names the text in messages.</summary>
    public static ProfileTable Parse(string text, string source)
    {
        ProfileTable root = new(source, "", 0);
        DocumentSyntax document = ParseDocument(text, root);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw root.ErrorAt(
                error.Span.Start.Line + 1,
                $"this is not valid TOML ({Spelling.Excerpt(error.Message, 120).TrimEnd('.')}).\n"
                + "Write each key once, as key = value, with words and units in quotes: uplink = \"915 MHz\".");
        }

        Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            Fill(Open(root, table), table.Items);
        }

        return root;
    }

    private static DocumentSyntax ParseDocument(string text, ProfileTable root)
    {
        try
        {
            DocumentSyntax document = SyntaxParser.Parse(text);
            string plain = document.HasErrors ? WithoutTypography(text) : text;
            return plain == text ? document : SyntaxParser.Parse(plain);
        }
        catch (TomlException error)
        {
            throw root.ErrorAt(error.Line ?? 0, "lists or tables are nested too deeply. Check the brackets.");
        }
    }

    /// <summary>Undoes what word processors and web pages do to quotes, spaces and minus signs.</summary>
    private static string WithoutTypography(string text) => string.Concat(text.Select(c => c switch
    {
        '\u201C' or '\u201D' or '\u201E' => '"',
        '\u2018' or '\u2019' => '\'',
        '\u00A0' or '\u202F' or '\u200B' => ' ',
        '\u2212' or '\u2013' => '-',
        _ => c,
    }));

    private static ProfileTable Open(ProfileTable root, TableSyntaxBase heading)
    {
        int line = LineOf(heading.Name!);
        (ProfileTable parent, string key) = Descend(root, heading.Name!);
        if (heading is not TableArraySyntax)
        {
            return Child(parent, key, line);
        }

        parent.Entries.TryAdd(key, new ProfileEntry(new List<ProfileEntry>(), line));
        ProfileTable table = parent.NewChild(key, line);
        List<ProfileEntry> tables = parent.Entries[key].Value as List<ProfileEntry>
            ?? throw GivenTwice(parent, key, line);
        tables.Add(new ProfileEntry(table, line));
        return table;
    }

    private static ProfileTable Fill(ProfileTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            int line = LineOf(pair.Key!);
            (ProfileTable parent, string key) = Descend(table, pair.Key!);
            if (!parent.Entries.TryAdd(key, Convert(parent, key, pair.Value, line)))
            {
                throw GivenTwice(parent, key, line);
            }
        }

        return table;
    }

    private static ProfileEntry Convert(ProfileTable parent, string key, ValueSyntax? syntax, int line) => new(
        syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => Convert(parent, key, item.Value, LineOf(item))).ToList(),
            InlineTableSyntax inline => Fill(parent.NewChild(key, line), inline.Items.Select(item => item.KeyValue!)),
            _ => throw parent.ErrorAt(
                line, $"'{Spelling.Excerpt(key)}' must be a number, text in quotes, a list or a table."),
        },
        line);

    /// <summary>Follows a dotted key to the table that holds its last part.</summary>
    private static (ProfileTable Parent, string Key) Descend(ProfileTable table, KeySyntax dotted)
    {
        if (dotted.DotKeys.ChildrenCount >= MostKeyParts)
        {
            throw table.ErrorAt(LineOf(dotted), $"a key has at most {MostKeyParts} parts. Check its dots.");
        }

        string key = TextOf(dotted.Key);
        foreach (DottedKeyItemSyntax part in dotted.DotKeys)
        {
            table = Child(table, key, LineOf(dotted));
            key = TextOf(part.Key);
        }

        return (table, key);
    }

    private static ProfileTable Child(ProfileTable parent, string key, int line)
    {
        if (!parent.Entries.TryGetValue(key, out ProfileEntry entry))
        {
            parent.Entries[key] = entry = new ProfileEntry(parent.NewChild(key, line), line);
        }

        return entry.Value switch
        {
            ProfileTable table => table,
            List<ProfileEntry> and [.., { Value: ProfileTable latest }] => latest,
            _ => throw GivenTwice(parent, key, line),
        };
    }

    private static BadInputException GivenTwice(ProfileTable parent, string key, int line) =>
        parent.ErrorAt(line, $"'{Spelling.Excerpt(key)}' is given twice. Remove one.");

    private static string TextOf(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}

using Microsoft.VisualBasic.FileIO;

namespace Radio.Tests.Support;

/// <summary>Reads a CSV file with a parser that is not ours.</summary>
internal static class CsvFile
{
    public static IEnumerable<Dictionary<string, string>> Rows(string path)
    {
        using TextFieldParser csv = new(path) { Delimiters = [","] };
        string[] header = csv.ReadFields();
        while (csv.ReadFields() is string[] fields)
        {
            Assert.Equal(header.Length, fields.Length);
            yield return header.Zip(fields).ToDictionary();
        }
    }
}

using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Win32.SafeHandles;

namespace Radio.Devices.SigMF;

/// <summary>A .sigmf-meta file that is valid JSON after every call, yet is never held in memory.</summary>
/// <remarks>
/// Captures and the final sample count go into blanks left for them, and annotations replace the closing brackets.
/// Only when the blank for captures is used up is the file copied, with a blank twice the size.
/// </remarks>
internal sealed class GrowingMetadataFile : IDisposable
{
    private const int FirstBlankBytes = 1024;
    private const int MostCaptureBytes = SigMFNames.MostMetaBytes / 4;
    private const int MostAnnotationBytes = SigMFNames.MostMetaBytes / 2;
    private const string NoCount = "null               ";
    private const string Closing = "\n  ]\n}\n";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private readonly string _path;
    private readonly long _countOffset;
    private SafeFileHandle _file;
    private long _capturesEnd;
    private long _blankEnd;
    private long _annotationsEnd;
    private bool _hasCapture;
    private bool _hasAnnotation;

    public GrowingMetadataFile(string path, JsonObject global)
    {
        _path = path;
        string members = global.ToJsonString(Indented)[..^"\n}".Length].Replace("\n", "\n  ", StringComparison.Ordinal);
        StringBuilder text = new($"{{\n  \"global\": {members},\n    \"{SigMFNames.SampleCount}\": ");

        // The serialiser escapes all that is not ASCII, so letters and bytes count alike.
        _countOffset = text.Length;
        _capturesEnd = text.Append(NoCount).Append("\n  },\n  \"captures\": [").Length;
        _blankEnd = text.Append(' ', FirstBlankBytes).Length;
        _annotationsEnd = text.Append("\n  ],\n  \"annotations\": [").Length;
        File.WriteAllText(path, text.Append(Closing).ToString());
        _file = Open(path);
    }

    public void AddCapture(JsonObject capture)
    {
        string entry = Entry(capture, _hasCapture);
        if (_capturesEnd + entry.Length > _blankEnd)
        {
            Widen();
        }

        Write(entry, _capturesEnd);
        _capturesEnd += entry.Length;
        _hasCapture = true;
    }

    /// <summary>Leaves the annotation out once the file is as large as a reader accepts.</summary>
    public void AddAnnotation(JsonObject annotation)
    {
        if (_annotationsEnd - _blankEnd > MostAnnotationBytes)
        {
            return;
        }

        // Blanks claim the space first, so that a full disk cannot leave half an entry.
        string entry = Entry(annotation, _hasAnnotation);
        Write(new string(' ', entry.Length), _annotationsEnd + Closing.Length);
        Write(entry + Closing, _annotationsEnd);
        _annotationsEnd += entry.Length;
        _hasAnnotation = true;
    }

    public void SetSampleCount(long count) => Write($"{count}".PadRight(NoCount.Length), _countOffset);

    public void Dispose() => _file.Dispose();

    private static SafeFileHandle Open(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

    private static string Entry(JsonObject value, bool follows)
    {
        string separator = follows ? "," : "";
        return $"{separator}\n    {value.ToJsonString()}";
    }

    private void Write(string text, long offset) => RandomAccess.Write(_file, Encoding.ASCII.GetBytes(text), offset);

    private void Widen()
    {
        if (_blankEnd > MostCaptureBytes / 2)
        {
            throw new IOException("the recording has more gaps than its metadata can hold");
        }

        int extra = (int)_blankEnd;
        string wider = _path + ".partial";
        _file.Dispose();
        try
        {
            using (FileStream source = File.OpenRead(_path), target = File.Create(wider))
            {
                source.CopyTo(target);
                target.Position = source.Position = _blankEnd;
                for (int i = 0; i < extra; i++)
                {
                    target.WriteByte((byte)' ');
                }

                source.CopyTo(target);
            }

            File.Move(wider, _path, overwrite: true);
        }
        finally
        {
            File.Delete(wider);
        }

        _file = Open(_path);
        _blankEnd += extra;
        _annotationsEnd += extra;
    }
}

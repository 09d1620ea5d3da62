namespace Radio.Theory;

/// <summary>The relay's strategy in section IV.</summary>
public enum PaperCase
{
    /// <summary>The relay scales what it hears and sends it on.</summary>
    Amplify,

    /// <summary>A sends two layers. The relay decodes the upper one and quantises the rest.</summary>
    SuperpositionA,

    /// <summary>B sends two layers. The relay decodes the upper one and quantises the rest.</summary>
    SuperpositionB,
}

using System.Runtime.CompilerServices;

namespace Radio.Dsp;

/// <summary>exp(j·(start + n·step)) for n = 0, 1, 2 …, by a recursion in doubles, exact to a float.</summary>
internal struct Rotor
{
    private readonly double _stepRe;
    private readonly double _stepIm;
    private double _re;
    private double _im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotor(double startRadians, double stepRadians)
    {
        (_im, _re) = Math.SinCos(startRadians);
        (_stepIm, _stepRe) = Math.SinCos(stepRadians);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex32 Next()
    {
        Complex32 value = new((float)_re, (float)_im);
        (_re, _im) = ((_re * _stepRe) - (_im * _stepIm), (_re * _stepIm) + (_im * _stepRe));
        return value;
    }
}

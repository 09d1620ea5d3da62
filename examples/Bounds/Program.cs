// How far is the paper's scheme from the cut-set bound as B's uplink improves?
using Radio.Theory;

Console.WriteLine("h2 (dB)   paper A>B   bound A>B   paper B>A   bound B>A   case");
for (double h2Db = 0; h2Db <= 40; h2Db += 10)
{
    Gains gains = new(H1Db: 30, h2Db, H3Db: 20, H4Db: 30);
    RatePair paper = Bounds.Paper(gains);
    RatePair bound = Bounds.CutSet(gains);
    PaperCase strategy = PaperScheme.For(gains).Case;
    Console.WriteLine($"{h2Db,7}{paper.Ab,12:F2}{bound.Ab,12:F2}{paper.Ba,12:F2}{bound.Ba,12:F2}   {strategy}");
}

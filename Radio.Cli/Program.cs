using Radio.Cli;
using Radio.Hosting;

return EntryPoint.Start(() => Tool.Run(args));

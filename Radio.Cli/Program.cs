using Radio.Cli;

return Tool.Run(args);

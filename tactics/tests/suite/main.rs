mod tauto;

# Each country's codes and names in ISO 3166-1, as Debian's iso-codes lists them, and other names in common use.
# A part of a country, such as England, is not that country.
Afghanistan: AF; AFG; Islamic Republic of Afghanistan
Albania: AL; ALB; Republic of Albania
Algeria: DZ; DZA; People's Democratic Republic of Algeria
American Samoa: AS; ASM
Andorra: AD; AND; Principality of Andorra
Angola: AO; AGO; Republic of Angola
Anguilla: AI; AIA
Antarctica: AQ; ATA
Antigua and Barbuda: AG; ATG
Argentina: AR; ARG; Argentine Republic
Armenia: AM; ARM; Republic of Armenia
Aruba: AW; ABW
Australia: AU; AUS
Austria: AT; AUT; Republic of Austria; Österreich
Azerbaijan: AZ; AZE; Republic of Azerbaijan
Bahamas: BS; BHS; Commonwealth of the Bahamas
Bahrain: BH; BHR; Kingdom of Bahrain
Bangladesh: BD; BGD; People's Republic of Bangladesh
Barbados: BB; BRB
Belarus: BY; BLR; Republic of Belarus
Belgium: BE; BEL; Kingdom of Belgium
Belize: BZ; BLZ
Benin: BJ; BEN; Republic of Benin
Bermuda: BM; BMU
Bhutan: BT; BTN; Kingdom of Bhutan
Bolivia: BO; BOL; Bolivia, Plurinational State of; Plurinational State of Bolivia
Bonaire, Sint Eustatius and Saba: BQ; BES
Bosnia and Herzegovina: BA; BIH; Republic of Bosnia and Herzegovina
Botswana: BW; BWA; Republic of Botswana
Bouvet Island: BV; BVT
Brazil: BR; BRA; Federative Republic of Brazil; Brasil
British Indian Ocean Territory: IO; IOT
Brunei: BN; BRN; Brunei Darussalam
Bulgaria: BG; BGR; Republic of Bulgaria
Burkina Faso: BF; BFA
Burundi: BI; BDI; Republic of Burundi
Cabo Verde: CV; CPV; Republic of Cabo Verde; Cape Verde
Cambodia: KH; KHM; Kingdom of Cambodia
Cameroon: CM; CMR; Republic of Cameroon
Canada: CA; CAN
Cayman Islands: KY; CYM
Central African Republic: CF; CAF
Chad: TD; TCD; Republic of Chad
Chile: CL; CHL; Republic of Chile
China: CN; CHN; People's Republic of China; China, People's Republic of; PRC; PR China
Christmas Island: CX; CXR
Cocos (Keeling) Islands: CC; CCK
Colombia: CO; COL; Republic of Colombia
Comoros: KM; COM; Union of the Comoros
Congo: CG; COG; Republic of the Congo
Cook Islands: CK; COK
Costa Rica: CR; CRI; Republic of Costa Rica
Croatia: HR; HRV; Republic of Croatia
Cuba: CU; CUB; Republic of Cuba
Curaçao: CW; CUW
Cyprus: CY; CYP; Republic of Cyprus
Czechia: CZ; CZE; Czech Republic
Côte d'Ivoire: CI; CIV; Republic of Côte d'Ivoire; Ivory Coast; Cote d'Ivoire
DR Congo: CD; COD; Congo, The Democratic Republic of the; Democratic Republic of the Congo; DRC
Denmark: DK; DNK; Kingdom of Denmark
Djibouti: DJ; DJI; Republic of Djibouti
Dominica: DM; DMA; Commonwealth of Dominica
Dominican Republic: DO; DOM
Ecuador: EC; ECU; Republic of Ecuador
Egypt: EG; EGY; Arab Republic of Egypt
El Salvador: SV; SLV; Republic of El Salvador
Equatorial Guinea: GQ; GNQ; Republic of Equatorial Guinea
Eritrea: ER; ERI; the State of Eritrea
Estonia: EE; EST; Republic of Estonia
Eswatini: SZ; SWZ; Kingdom of Eswatini; Swaziland
Ethiopia: ET; ETH; Federal Democratic Republic of Ethiopia
Falkland Islands (Malvinas): FK; FLK
Faroe Islands: FO; FRO
Fiji: FJ; FJI; Republic of Fiji
Finland: FI; FIN; Republic of Finland
France: FR; FRA; French Republic
French Guiana: GF; GUF
French Polynesia: PF; PYF
French Southern Territories: TF; ATF
Gabon: GA; GAB; Gabonese Republic
Gambia: GM; GMB; Republic of the Gambia
Georgia: GE; GEO
Germany: DE; DEU; Federal Republic of Germany; Deutschland
Ghana: GH; GHA; Republic of Ghana
Gibraltar: GI; GIB
Greece: GR; GRC; Hellenic Republic
Greenland: GL; GRL
Grenada: GD; GRD
Guadeloupe: GP; GLP
Guam: GU; GUM
Guatemala: GT; GTM; Republic of Guatemala
Guernsey: GG; GGY
Guinea: GN; GIN; Republic of Guinea
Guinea-Bissau: GW; GNB; Republic of Guinea-Bissau
Guyana: GY; GUY; Republic of Guyana
Haiti: HT; HTI; Republic of Haiti
Heard Island and McDonald Islands: HM; HMD
Holy See (Vatican City State): VA; VAT
Honduras: HN; HND; Republic of Honduras
Hong Kong: HK; HKG; Hong Kong Special Administrative Region of China
Hungary: HU; HUN
Iceland: IS; ISL; Republic of Iceland
India: IN; IND; Republic of India
Indonesia: ID; IDN; Republic of Indonesia
Iran: IR; IRN; Iran, Islamic Republic of; Islamic Republic of Iran; Iran (Islamic Republic of)
Iraq: IQ; IRQ; Republic of Iraq
Ireland: IE; IRL
Isle of Man: IM; IMN
Israel: IL; ISR; State of Israel
Italy: IT; ITA; Italian Republic; Italia
Jamaica: JM; JAM
Japan: JP; JPN
Jersey: JE; JEY
Jordan: JO; JOR; Hashemite Kingdom of Jordan
Kazakhstan: KZ; KAZ; Republic of Kazakhstan
Kenya: KE; KEN; Republic of Kenya
Kiribati: KI; KIR; Republic of Kiribati
Kuwait: KW; KWT; State of Kuwait
Kyrgyzstan: KG; KGZ; Kyrgyz Republic
Laos: LA; LAO; Lao People's Democratic Republic; Lao PDR
Latvia: LV; LVA; Republic of Latvia
Lebanon: LB; LBN; Lebanese Republic
Lesotho: LS; LSO; Kingdom of Lesotho
Liberia: LR; LBR; Republic of Liberia
Libya: LY; LBY
Liechtenstein: LI; LIE; Principality of Liechtenstein
Lithuania: LT; LTU; Republic of Lithuania
Luxembourg: LU; LUX; Grand Duchy of Luxembourg
Macao: MO; MAC; Macao Special Administrative Region of China
Madagascar: MG; MDG; Republic of Madagascar
Malawi: MW; MWI; Republic of Malawi
Malaysia: MY; MYS
Maldives: MV; MDV; Republic of Maldives
Mali: ML; MLI; Republic of Mali
Malta: MT; MLT; Republic of Malta
Marshall Islands: MH; MHL; Republic of the Marshall Islands
Martinique: MQ; MTQ
Mauritania: MR; MRT; Islamic Republic of Mauritania
Mauritius: MU; MUS; Republic of Mauritius
Mayotte: YT; MYT
Mexico: MX; MEX; United Mexican States; México
Micronesia, Federated States of: FM; FSM; Federated States of Micronesia
Moldova: MD; MDA; Moldova, Republic of; Republic of Moldova
Monaco: MC; MCO; Principality of Monaco
Mongolia: MN; MNG
Montenegro: ME; MNE
Montserrat: MS; MSR
Morocco: MA; MAR; Kingdom of Morocco
Mozambique: MZ; MOZ; Republic of Mozambique
Myanmar: MM; MMR; Republic of Myanmar; Burma
Namibia: NA; NAM; Republic of Namibia
Nauru: NR; NRU; Republic of Nauru
Nepal: NP; NPL; Federal Democratic Republic of Nepal
Netherlands: NL; NLD; Kingdom of the Netherlands; The Netherlands; Nederland; Holland
New Caledonia: NC; NCL
New Zealand: NZ; NZL
Nicaragua: NI; NIC; Republic of Nicaragua
Niger: NE; NER; Republic of the Niger
Nigeria: NG; NGA; Federal Republic of Nigeria
Niue: NU; NIU
Norfolk Island: NF; NFK
North Korea: KP; PRK; Korea, Democratic People's Republic of; Democratic People's Republic of Korea; Korea, North; DPRK
North Macedonia: MK; MKD; Republic of North Macedonia; Macedonia
Northern Mariana Islands: MP; MNP; Commonwealth of the Northern Mariana Islands
Norway: NO; NOR; Kingdom of Norway; Norge
Oman: OM; OMN; Sultanate of Oman
Pakistan: PK; PAK; Islamic Republic of Pakistan
Palau: PW; PLW; Republic of Palau
Palestine, State of: PS; PSE; the State of Palestine
Panama: PA; PAN; Republic of Panama
Papua New Guinea: PG; PNG; Independent State of Papua New Guinea
Paraguay: PY; PRY; Republic of Paraguay
Peru: PE; PER; Republic of Peru; Perú
Philippines: PH; PHL; Republic of the Philippines
Pitcairn: PN; PCN
Poland: PL; POL; Republic of Poland
Portugal: PT; PRT; Portuguese Republic
Puerto Rico: PR; PRI
Qatar: QA; QAT; State of Qatar
Romania: RO; ROU
Russia: RU; RUS; Russian Federation
Rwanda: RW; RWA; Rwandese Republic
Réunion: RE; REU
Saint Barthélemy: BL; BLM
Saint Helena, Ascension and Tristan da Cunha: SH; SHN
Saint Kitts and Nevis: KN; KNA
Saint Lucia: LC; LCA
Saint Martin (French part): MF; MAF
Saint Pierre and Miquelon: PM; SPM
Saint Vincent and the Grenadines: VC; VCT
Samoa: WS; WSM; Independent State of Samoa
San Marino: SM; SMR; Republic of San Marino
Sao Tome and Principe: ST; STP; Democratic Republic of Sao Tome and Principe
Saudi Arabia: SA; SAU; Kingdom of Saudi Arabia
Senegal: SN; SEN; Republic of Senegal
Serbia: RS; SRB; Republic of Serbia
Seychelles: SC; SYC; Republic of Seychelles
Sierra Leone: SL; SLE; Republic of Sierra Leone
Singapore: SG; SGP; Republic of Singapore
Sint Maarten (Dutch part): SX; SXM
Slovakia: SK; SVK; Slovak Republic
Slovenia: SI; SVN; Republic of Slovenia
Solomon Islands: SB; SLB
Somalia: SO; SOM; Federal Republic of Somalia
South Africa: ZA; ZAF; Republic of South Africa
South Georgia and the South Sandwich Islands: GS; SGS
South Korea: KR; KOR; Korea, Republic of; Republic of Korea; Korea, South; Korea (Rep. of)
South Sudan: SS; SSD; Republic of South Sudan
Spain: ES; ESP; Kingdom of Spain; España; Espana
Sri Lanka: LK; LKA; Democratic Socialist Republic of Sri Lanka
Sudan: SD; SDN; Republic of the Sudan
Suriname: SR; SUR; Republic of Suriname
Svalbard and Jan Mayen: SJ; SJM
Sweden: SE; SWE; Kingdom of Sweden; Sverige
Switzerland: CH; CHE; Swiss Confederation; Schweiz; Suisse
Syria: SY; SYR; Syrian Arab Republic
Taiwan: TW; TWN; Taiwan, Province of China
Tajikistan: TJ; TJK; Republic of Tajikistan
Tanzania: TZ; TZA; Tanzania, United Republic of; United Republic of Tanzania
Thailand: TH; THA; Kingdom of Thailand
Timor-Leste: TL; TLS; Democratic Republic of Timor-Leste; East Timor
Togo: TG; TGO; Togolese Republic
Tokelau: TK; TKL
Tonga: TO; TON; Kingdom of Tonga
Trinidad and Tobago: TT; TTO; Republic of Trinidad and Tobago
Tunisia: TN; TUN; Republic of Tunisia
Turkmenistan: TM; TKM
Turks and Caicos Islands: TC; TCA
Tuvalu: TV; TUV
Türkiye: TR; TUR; Republic of Türkiye; Turkey; Turkiye
Uganda: UG; UGA; Republic of Uganda
Ukraine: UA; UKR
United Arab Emirates: AE; ARE; UAE
United Kingdom: GB; GBR; United Kingdom of Great Britain and Northern Ireland; UK; United Kingdom (UK); Great Britain; Britain
United States: US; USA; United States of America; United States (USA); Estados Unidos; États-Unis
United States Minor Outlying Islands: UM; UMI
Uruguay: UY; URY; Eastern Republic of Uruguay
Uzbekistan: UZ; UZB; Republic of Uzbekistan
Vanuatu: VU; VUT; Republic of Vanuatu
Venezuela: VE; VEN; Venezuela, Bolivarian Republic of; Bolivarian Republic of Venezuela
Vietnam: VN; VNM; Viet Nam; Socialist Republic of Viet Nam
Virgin Islands, British: VG; VGB; British Virgin Islands
Virgin Islands, U.S.: VI; VIR; Virgin Islands of the United States
Wallis and Futuna: WF; WLF
Western Sahara: EH; ESH
Yemen: YE; YEM; Republic of Yemen
Zambia: ZM; ZMB; Republic of Zambia
Zimbabwe: ZW; ZWE; Republic of Zimbabwe
Åland Islands: AX; ALA

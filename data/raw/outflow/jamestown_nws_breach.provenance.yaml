source: Tony L. Wahl 2000, US Bureau of Reclamation report PAP-867 on Jamestown Dam, Table 4
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: The eight runs of Fread's NWS-BREACH model as the report prints them. They are a model's results,
  not observations.
sha256: 6495f774ca69b0c7051402693bacee1f7891ac5ab57d7d7f529872869bf59de6
